"""The built add-in, read by other programs and run in a VBA interpreter."""

import re
from unittest.mock import MagicMock

import pytest
import pyvbaanalysis
from lxml import etree
from pyopenvba.apps.excel import ExcelApplication

from tests.support.audit import faults
from tests.support.books import parts
from tests.support.vba import modules_in
from xlbip.excel import macros
from xlbip.excel.addin.build import build_addin
from xlbip.excel.addin.vba import modules
from xlbip.excel.registry import buttons, functions

PYTHON = "C:\\Users\\Zo\u00eb \u674e\\python.exe"


@pytest.fixture(scope="module")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "xlbip.xlam"
    path.write_bytes(build_addin(PYTHON))
    return path


@pytest.fixture(scope="module")
def code(addin):
    return modules_in(addin)


@pytest.fixture(scope="module")
def ribbon(addin):
    return list(etree.fromstring(parts(addin)["customUI/customUI14.xml"]).iter("{*}button"))


@pytest.fixture
def excel(code):
    """Our modules, with xlwings' last step replaced by one that notes its arguments."""
    app = ExcelApplication()
    app.add_workbook()
    app.add_module(
        "Sub ExecuteWindows(frozen, command, python, path)\n"
        '    Range("A1").Value = command\n    Range("A2").Value = python\nEnd Sub\n',
        name="Stub",
    )
    for name in ("XlbipLauncher", "XlbipButtons"):
        # The interpreter has neither of these.
        source = re.sub(r".*EnableCancelKey.*\n", "", code[name])
        app.add_module(source.replace('Environ("ComSpec")', '"cmd"'), name=name)
    return app


def test_the_file_is_valid_and_built_the_same_each_time(addin):
    assert not faults(addin)
    assert build_addin(PYTHON) == addin.read_bytes()


def test_olevba_reads_back_what_was_put_in(code):
    for name, source in modules(PYTHON).items():
        assert source.split("\n", 1)[1].strip() in code[name]
        assert max(map(len, source.splitlines())) < 1024  # VBA's limit


def test_the_vba_passes_a_parser_and_a_linter(addin, code):
    for name, found in pyvbaanalysis.analyze_office_file(addin).items():
        tolerated = ("WARNING", "INFORMATION") if name == "xlwings" else ()
        assert [item.message for item in found if item.severity.name not in tolerated] == []
    ExcelApplication().add_module(code["XlbipFunctions"], name="XlbipFunctions")
    names = re.findall(
        r"^Public (?:Sub|Function) (\w+)", "\n".join(code.values()).lower(), re.M | re.I
    )
    assert len(names) == len(set(names))


def test_initialize_solve_and_reset_lead_the_ribbon(ribbon):
    assert [item.get("label") for item in ribbon if item.get("size") == "large"] == [
        item.get("label") for item in ribbon[:3]
    ]
    assert [item.get("label") for item in ribbon[:3]] == ["Initialize", "Solve", "Reset"]
    assert all(item.get("imageMso") and item.get("supertip") for item in ribbon)


def test_every_callback_reaches_its_button(excel, ribbon, monkeypatch):
    pressed = []
    monkeypatch.setattr(macros, "press", pressed.append)
    for item in ribbon:
        excel.add_module(
            f"Sub Go{len(pressed)}()\n{item.get('onAction')} Nothing\nEnd Sub\n",
            name=f"M{len(pressed)}",
        )
        excel.run(f"Go{len(pressed)}")
        exec(excel.sheet(1).value("A1"), {})
        assert excel.sheet(1).value("A2") == PYTHON
    assert pressed == list(buttons())


def test_each_function_has_help_and_stays_out_of_the_wizard(code):
    for name, function in functions().items():
        assert len(function.argument_help) == len(function.parameters)
        assert max(map(len, (function.help, *function.argument_help))) <= 255
        body = code["XlbipFunctions"].split(f"Public Function {name}(")[1].split("End Function")[0]
        assert body.index("If InFunctionWizard() Then Exit Function") < body.index("CallUDF")
        assert f'Macro:="{name}"' in code["XlbipFunctions"]


def test_a_workbooks_settings_sheet_cannot_choose_the_program(excel):
    excel.add_module(
        'Sub Plant()\nActiveSheet.Name = "xlbip.conf"\nRange("A1").Value = "INTERPRETER_WIN"\n'
        'Range("B1").Value = "other.exe"\nEnd Sub\n',
        name="Received",
    )
    excel.run("Plant")
    assert excel.evaluate('GetConfig("INTERPRETER_WIN")') == PYTHON
    assert excel.evaluate('GetConfig("PYTHONPATH")') == ""
    assert excel.evaluate("XLPyCommand()").endswith(
        f'/K ""{PYTHON}" -P -B -c "import xlwings; xlwings.serve(\'$(CLSID)\')""'
    )


def test_neither_a_workbooks_name_nor_its_folder_reaches_a_command_line(excel, code):
    for name in ("ExecuteMac", "ExecuteWindows"):
        body = re.search(rf"^(Sub|Function) {name}\(.*?^End \1", code["xlwings"], re.M | re.S)[0]
        assert "ActiveWorkbook" not in body
        assert "EncodedBookName()" in body
    assert '" -P -B -c' in body
    sent = excel.evaluate("EncodedBookName()")
    assert bytes.fromhex(sent).decode("utf-16-be") == excel.evaluate("ActiveWorkbook.Name")


def test_python_finds_the_workbook_that_the_add_in_names(monkeypatch):
    name, apps = "a=b's \u674e.xlsx", MagicMock()
    monkeypatch.setattr("xlwings.apps", apps, raising=False)
    monkeypatch.setattr("sys.argv", ["-c", f"--wb={name.encode('utf-16-be').hex()}", "--from_xl=1"])
    macros.press("help")
    apps.active.books.assert_called_once_with(name)
