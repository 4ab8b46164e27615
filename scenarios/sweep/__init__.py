"""Many runs of one scenario: a grid of settings, and draws from distributions."""

__all__: list[str] = []
