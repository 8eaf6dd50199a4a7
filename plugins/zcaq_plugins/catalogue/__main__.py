"""``python -m zcaq_plugins.catalogue`` regenerates the catalogue."""

from zcaq_plugins.catalogue.regenerate import regenerate
from zcaq_plugins.common.table_command import run

if __name__ == "__main__":
    run("zcaq_plugins.catalogue", regenerate)
