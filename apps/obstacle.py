"""The dashboard: panel serve apps/obstacle.py"""

from dashboard.app import serve

serve()
