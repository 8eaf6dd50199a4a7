"""From bytes to rows of words, and to statements. Nothing here imports `infer`."""
