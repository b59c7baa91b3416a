"""Read the files that engineers have into one submittal. Nothing here needs Django."""

from reviewer.intake.files import read_files
from reviewer.intake.reading import Reading

__all__ = ["Reading", "read_files"]
