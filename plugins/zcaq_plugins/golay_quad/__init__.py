"""The home of ``python -m zcaq_plugins.golay_quad.find_base``. The family is in `arrays`."""
