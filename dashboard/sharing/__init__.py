"""Keep and share: saved runs, the HTML report and the page's address."""

from dashboard.sharing.address import follow_url
from dashboard.sharing.view import Sharing

__all__ = ["Sharing", "follow_url"]
