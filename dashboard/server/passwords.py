"""Who may log in. Panel takes an empty password for no login, and a missing file's name for the password."""

import hmac
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from elastic.errors import InputError

VARIABLE = "PANEL_BASIC_AUTH"


@dataclass(frozen=True)
class Passwords:
    """One password for any name, or the path of a JSON file that is read at each login."""

    setting: str
    in_file: bool

    @classmethod
    def given(cls, flag: str | None, environment: Mapping[str, str] = os.environ) -> "Passwords | None":
        """From `--basic-auth` or its environment variable. None if neither is set.

        Raises an InputError for a setting that would let in people whom its author did not mean to.
        """
        if flag is not None and VARIABLE in environment:
            raise InputError(f"Give either --basic-auth or {VARIABLE}, not both.")
        source, setting = (VARIABLE, environment.get(VARIABLE)) if flag is None else ("--basic-auth", flag)
        if setting is None:
            return None
        if not setting.strip():
            raise InputError(f"{source} is empty. Give a password, or leave it out to serve with no login.")
        passwords = cls(setting, _names_a_file(setting))
        if passwords.in_file:
            try:
                passwords._read()
            except InputError as error:
                raise InputError(f"{source}: {error}") from None
        return passwords

    def admit(self, name: str, password: str) -> bool:
        """Raises an InputError if the file can no longer be used."""
        known = self._read() if self.in_file else self.setting
        right = known.get(name) if isinstance(known, dict) else known
        return bool(name and right and hmac.compare_digest(right.encode(), password.encode()))

    def _read(self) -> str | dict[str, str]:
        try:
            known = json.loads(Path(self.setting).read_text(encoding="utf-8-sig"))
        except FileNotFoundError:
            raise InputError(f"The password file {self.setting} does not exist.") from None
        except (OSError, ValueError) as error:
            raise InputError(f"The password file {self.setting} cannot be read as JSON ({error}).") from None
        passwords = list(known.values()) if isinstance(known, dict) else [known]
        if not passwords or not all(isinstance(each, str) and each.strip() for each in passwords):
            example = '{"name": "password"}'
            raise InputError(
                f"The password file {self.setting} must give each name a password, as {example}."
            )
        return known


def _names_a_file(setting: str) -> bool:
    # Unlike Path's, these tests do not raise on a password that is too long for a file's name.
    in_a_folder = os.path.isdir(os.path.dirname(setting))  # noqa: PTH112, PTH120
    return setting.lower().endswith(".json") or in_a_folder or os.path.isfile(setting)  # noqa: PTH113
