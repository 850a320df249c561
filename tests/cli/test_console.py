import pytest
import typer
from typer.testing import CliRunner

from nsgkit import PluginError
from nsgkit.cli import app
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


@pytest.mark.parametrize(
    "arguments",
    [["indices", "--csv", "--index", "randic"], ["nestedness", "--csv", "--samples", "0"]],
)
def test_a_table_keeps_its_names_on_any_console(tmp_path, arguments):
    name = "Čech\xa0a;=3+3"
    (tmp_path / f"{name}.edges").write_text("0 1\n1 2\n2 3\n")
    outcome = CliRunner(charset="cp1252").invoke(app, [*arguments, str(tmp_path / f"{name}.edges")])
    assert outcome.exit_code == 0, outcome.stderr
    assert "Čech\xa0a;'=3+3" in outcome.stdout_bytes.decode("utf-8")
