"""What statistical offices call the primary inputs and final uses of an input-output table.

Arithmetic finds the table. These words only say what kind of cost or use a line is, which Type II,
income and value-added multipliers need. They cover English, the codes of ESA 2010 and the OECD, and
the commonest terms of a few other languages.
"""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from scotmod.data.sheets.spelling import fold
from scotmod.data.sheets.table_finding import mentions_total

_UK = r"rest of (the )?(uk|country)|\bruk|other regions|inter-?(regional|state|provincial)"
IMPORTS = r"\bimport|^impo?\b|^p7|einfuhr|invoer|tuonti|импорт|dovoz|uvoz|ithalat|进口|輸入|수입"
WHOLE_PAY = (
    r"compensation|^coe$|^d\.?1\b|^labr$|arbeitnehmerentgelt|r[eé]mun[eé]ra|palkansaajakorv|"
    r"redditi da lavoro|beloning van werkn"
)
_MEMO = r"^of which|^memo|^davon|^dont\b|emission|\bco2|\bghg\b|\bhours\b|\bshare\b|%"
_JOBS = r"earners|self.employed|persons (employed|engaged)|number of|\bfte\b|\bjobs\b|erwerbstätige"

INPUTS = {
    "output": (
        r"^(total )?(gross |industry |domestic )?(outputs?|production)( at\b|$| ?[(,]| bp$)|^tout$|"
        r"^p\.?1$|^total (gross )?inputs?$|^produktionswert|^produc(ción|zione|tie|ão)$|^tuotos"
    ),
    "memo": _MEMO,
    "production_tax": (
        r"(tax|subsid).* production|^tlsprdn$|^d\.?[23]9|produktionsabgaben|tuotantover|"
        r"imp[ôou].* produc[tc]i[oó]n"
    ),
    "product_tax": (
        r"\btax(es|ation)?\b|^txs\b|^tlsprds$|^government$|^d\.?[23]1|subsidies|\bvat\b|tariff|"
        r"duties|steuern|tuotever|\bimp[ôo]ts\b|impuestos|imposte|impostos|belasting"
    ),
    "jobs": _JOBS,
    "wages": (
        rf"(?<!capital ){WHOLE_PAY}|wages|salar|^labou?r\b|^d\.?1[12]\b|income from employment|"
        r"social (security )?contributions|employers'? contributions|löhne|^lonen"
    ),
    "employment": r"employ(ment|ees|ed)|^emp\b",
    "surplus": (
        r"surplus|^gos\b|mixed income|^ova$|other value added|fixed capital|^profits?$|^capital$|"
        r"capital (income|compensation)|depreciation|^b\.?[23]|^k\.?1$|^p\.?51c|überschuss|"
        r"abschreibung|exc[eé]dent|pääomakorv|exploitatie|risultato .*gestione"
    ),
    "value_added": (
        r"value.added|^gva\b|^b\.?1g|^valu$|^va$|wertschöpfung|valeur ajout|"
        r"valor (añadido|agregado|"
        r"adicionado|acrescentado)|valore aggiunto|toegevoegde waarde|arvonlisäys"
    ),
    "rest_of_uk": rf"{_UK}|kotimaisten tuonti",
    "rest_of_world": rf"{IMPORTS}|rest of (the )?world|^row",
}
USES = {
    "memo": _MEMO,
    "imports": rf"^(?!.*(tax|dut))(?:.*(?:{IMPORTS}))|^net exports|trade balance",
    "tourism": r"non.?res|touris|visitor",
    "npish": r"npish|non.?profit|s\.?15\b|ohne erwerbszweck|isblsm",
    "household": (
        r"(?<!serving )households?\b(?! as employers)|(private|personal) consumption|"
        r"consumption private|^consumers|^hfce$|s\.?14\b|haushalte|ménages|hogares|famiglie|"
        r"famílias|huishoudens"
    ),
    "stocks": r"inventor|\bstocks?\b|^invnt$|^p\.?5[2m]\b|vorrat|existencias|scorte|voorraden",
    "investment": (
        r"gfcf|fbcf|fixed capital|capital formation|valuables|investment|^capital$|^p\.?5|"
        r"investition|formation brute|formaci[oó]n bruta|investe?r?i"
    ),
    "government": (
        r"government|public consumption|\b(cen|loc)?gov\b|^ggfc$|s\.?13|staat|"
        r"administra[ct]|overheid"
    ),
    "rest_of_uk": rf"{_UK}|^p6k\b|vienti kotimaa",
    "rest_of_world": (
        r"\bexport|^expo$|^p\.?6|rest of (the )?world|^row$|ausfuhr|uitvoer|vienti|esporta"
    ),
    "employment": rf"{_JOBS}|^employ(ment|ees)",
}


def kind_of(texts: Iterable[str], words: Mapping[str, str], *, totals: bool = True) -> str:
    """The kind named by the first text that is recognised: one of `words`, "total" or "other".

    With `totals` off, "Total value added" is value added.
    """
    for text in map(_plain, texts):
        kind = next((kind for kind, pattern in words.items() if re.search(pattern, text)), None)
        if totals and kind != "output" and mentions_total(text):
            return "total"
        if kind:
            return "employment" if kind == "jobs" else kind
    return "other"


def says(texts: Iterable[str], pattern: str) -> bool:
    return any(re.search(pattern, _plain(text)) for text in texts)


@lru_cache(maxsize=20_000)
def _plain(text: str) -> str:
    return re.sub(r"^\d+\.? ", "", fold(text))
