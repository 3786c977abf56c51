"""The tab for a reader's own problem."""

from dashboard.editor.view import Editor

__all__ = ["Editor"]
