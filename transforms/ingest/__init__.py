"""From the files in the inbox to valid rows in the store.

inbox -> content -> formats -> parsing -> validation -> staging -> warehouse.records -> gate
"""

from transforms.ingest.account import Load
from transforms.ingest.classifier import install_classifier
from transforms.ingest.inbox import find_new
from transforms.ingest.loading import load
from transforms.ingest.refusals import gate
from transforms.ingest.source import Source
from warehouse.records.extras import name_extra_columns

__all__ = ["Load", "Source", "find_new", "gate", "install_classifier", "load", "name_extra_columns"]
