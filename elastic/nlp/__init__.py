"""Smooth problems: Ipopt, natural units, the branches of an MPCC, and Newton's method on an active set."""
