"""The sample library."""

from workstation.assets import RESOURCES
from workstation.catalogue.service import Catalogue
from workstation.exchange.importer import Importer
from workstation.findings import Refused


def load_sample(catalogue: Catalogue, importer: Importer) -> int:
    """Returns how many records were added."""
    if catalogue.count():
        raise Refused("library_not_empty")
    return importer.run([RESOURCES / "sample" / "books.txt"]).added
