import pytest
import typer

from nsgkit import PluginError
from nsgkit.cli.console import command


@pytest.mark.parametrize(
    ("error", "opening", "code"),
    [
        (PluginError("It broke."), "Error: It broke.", 2),
        (MemoryError(), "Error: The memory ran out.", 2),
        (KeyboardInterrupt(), "Interrupted.", 130),
    ],
)
def test_the_notes_on_an_error_are_printed(capsys, error, opening, code):
    @command
    def fail():
        error.add_note("The best NSG was \x1b[2J.")
        error.add_note("A second note.")
        raise error

    with pytest.raises(typer.Exit) as ending:
        fail()
    first, *notes = capsys.readouterr().err.splitlines()
    assert ending.value.exit_code == code
    assert first.startswith(opening)
    assert notes == [r"The best NSG was \x1b[2J.", "A second note."]
