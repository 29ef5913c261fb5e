"""The algorithms of Erlebach, Luo and Zhang (arXiv 2602.19535)."""
