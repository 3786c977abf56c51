"""An invisible mark that scrolls the page to itself."""

import param
from panel.custom import JSComponent

from dashboard.kit import assets


class Reveal(JSComponent):
    """Put it at the top of what should be seen, and raise `count`. What is already in sight stays put."""

    count = param.Integer(0)

    _esm = assets.script(__file__, "reveal")

    def __init__(self, count: int = 0) -> None:
        super().__init__(count=count, margin=0, width=0, height=0)
