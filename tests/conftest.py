import pytest

from cp2viz.cli import main


@pytest.fixture
def run(capsys):
    """Runs the command, and returns its exit status, output and error output."""
    return lambda *arguments: (main([str(argument) for argument in arguments]), *capsys.readouterr())
