"""The examples in docstrings run as tests, with `elastic` imported and in a folder of their own."""

import pytest

import elastic

collect_ignore = ["dashboard/server/served"]  # Panel runs these as scripts


@pytest.fixture(autouse=True)
def doctest_setting(request):
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("doctest_namespace")["elastic"] = elastic
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
