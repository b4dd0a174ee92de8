"""Apart from the package, so that its lowest layers can import it."""

__version__ = "0.3.0"
