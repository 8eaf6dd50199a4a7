"""A study's web page, figures and LaTeX tables, written from `zcaq.StudyResults` alone.

`report` and `latex` are the two plugins. Each imports the rest only when a study is written.
"""
