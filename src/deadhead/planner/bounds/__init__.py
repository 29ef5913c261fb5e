"""Lower bounds for the plans that serve just a problem's requests. docs/bounds.md has proofs."""
