"""The bundled plugins. Each is loaded through an entry point, as a stranger's would be."""

# A plugin of API 1 may have had one of these names first. If so, it keeps the plain name.
_NAMES_SINCE_API_2 = frozenset(
    """anf ber_theory ccc codebook codebook_product correlation_sum cross_peak czcp gbf gbf_arrays
    gbf_codebook golay_zcz mates member_pmepr quad_mates random_codebook size_bound type2 unfold
    weave zadoff_chu zccs""".split()  # noqa: SIM905
)
