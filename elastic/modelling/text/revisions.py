"""The rules by which texts have been read. A saved run names its revision, and keeps that reading.

Revision 2 joins wrapped lines, and knows “var x binary”. Revision 3 skips only what is known to be harmless,
obeys “quit”, and rounds as AMPL's solver library does.
"""

STRICT_REVISION = 3
