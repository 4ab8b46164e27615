"""The time to solve a text model of 400 simultaneous equations over 40 quarters."""

import time

import pandas as pd

from scotmod.models.timeseries import Forecaster, Model

REGIONS = 50
REGION = """
dlog(C#) = 0.3*dlog(YD#) + 0.1*dlog(C#(-1)) - 0.1*log(C#(-1)/(0.75*YD#(-1))) - 0.002*d(R)
log(I#) = 0.7*log(I#(-1)) + 0.3*log(0.2*Y#) - 0.01*(R - @pcy(P#))
M# = 0.3*(C# + I# + G)*(P#/@movav(P#(-1), 4))^0.5
X# = 0.5*(M< + M>)
@identity Y# = C# + I# + G + X# - M#
@identity YD# = Y#*(1 - @recode(@date >= @dateval("2025Q1"), 0.21, 0.2))
dlog(W#) = 0.5*dlog(P#) + 0.05*log(Y#/100)
dlog(P#) = 0.4*dlog(W#) + 0.1*dlog(P>)
"""


def main() -> None:
    """Each region trades with its two neighbours, so the whole ring is simultaneous."""
    text = "".join(
        REGION.replace("#", str(k))
        .replace("M<", f"M{(k - 1) % REGIONS}")
        .replace("M>", f"M{(k + 1) % REGIONS}")
        .replace("P>", f"P{(k + 1) % REGIONS}")
        for k in range(REGIONS)
    )
    levels = {"C": 60, "I": 20, "M": 30, "X": 30, "Y": 100, "YD": 80, "W": 1, "P": 1}
    columns = {f"{n}{k}": v * (1 + k / 1000) for n, v in levels.items() for k in range(REGIONS)}
    data = pd.DataFrame(columns | {"G": 21, "R": 1}, pd.period_range("2018Q1", "2029Q4", freq="Q"))
    start = time.perf_counter()
    model = Model().parse(text)
    print(f"{len(model.equations)} equations parsed in {time.perf_counter() - start:.2f} s")
    for route in ("ipopt", "newton"):
        forecaster, times = Forecaster(model, route), []
        for _ in range(2):
            start = time.perf_counter()
            forecaster.solve(data, "2020Q1", "2029Q4")
            times.append(time.perf_counter() - start)
        print(f"| `{route}` | {times[0]:.2f} s | {times[1]:.2f} s |")


if __name__ == "__main__":
    main()
