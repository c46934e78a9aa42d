"""The add-in's VBA modules. They only hand over to Python."""

import re
from importlib.resources import files
from itertools import groupby

from xlbip.excel.registry import Button, Function, buttons, functions
from xlbip.model.errors import XlbipError

_REPLACED = ("RunPython", "GetConfig", "XLPyCommand")
_PATCHES = {
    'PROJECT_NAME As String = "myaddin"': 'PROJECT_NAME As String = "xlbip"',
    "ActiveWorkbook.Name": "EncodedBookName()",
    # Excel's current folder may be the workbook's: take neither cmd.exe nor a module from it.
    'WScript.Run("cmd.exe /C "': 'WScript.Run(Environ("ComSpec") & " /C "',
    '" -B -c ""import xlwings.utils': '" -P -B -c ""import xlwings.utils',
    "ToPosixPath(PYTHON_MAC)": "PYTHON_MAC",
}


def modules(interpreter: str) -> dict[str, str]:
    """`interpreter` is as the system's launcher takes it."""
    launcher = files(__package__).joinpath("launcher.bas").read_text(encoding="ascii")
    launcher += (
        "\nPublic Function Interpreter() As String\n"
        f"    Interpreter = {_literal(interpreter)}\nEnd Function\n"
    )
    return {
        "xlwings": _xlwings_module(),
        "XlbipLauncher": launcher,
        "XlbipButtons": "Option Explicit\n" + "".join(map(_button, buttons().values())),
        "XlbipFunctions": "Option Explicit\n"
        + "".join(map(_function, functions().values()))
        + _descriptions(),
    }


def _xlwings_module() -> str:
    """From the installed xlwings, since it names its own version of the DLL and AppleScript."""
    source = files("xlwings").joinpath("xlwings_custom_addin.bas").read_text(encoding="latin-1")
    for name in _REPLACED:
        procedure = rf"^(Public )?Function {name}\(.*?^End Function\n"
        source, found = re.subn(procedure, "", source, flags=re.M | re.S)
        _require(found == 1, name)
    for old, new in _PATCHES.items():
        _require(old in source, old)
        source = source.replace(old, new)
    return source


def _require(found: bool, what: str) -> None:
    if not found:
        raise XlbipError(
            "internal",
            f"This release of xlwings cannot be made safe: its VBA lacks {what}. "
            "Install xlwings 0.37.8.",
        )


def _literal(text: str) -> str:
    """VBA source is in a code page, so other characters go by number."""
    parts = []
    for plain, run in groupby(text, lambda c: " " <= c <= "~"):
        piece = "".join(run)
        if plain:
            parts.append('"' + piece.replace('"', '""') + '"')
        else:
            parts += (f"ChrW(&H{unit})" for unit in piece.encode("utf-16-be").hex(" ", 2).split())
    return " & ".join(parts) or '""'


def _button(button: Button) -> str:
    ready = (
        "If Not HasWorkbook() Then Exit Sub"
        if button.action
        else "If ActiveWorkbook Is Nothing Then Workbooks.Add"  # Python finds Excel by a window
    )
    return f"""
Public Sub xlbip_{button.name}_clicked(control As IRibbonControl)
    {macro_name(button)}
End Sub

Public Sub {macro_name(button)}()
    {ready}
    RunPython "from xlbip.excel.macros import press; press('{button.name}')"
End Sub
"""


def macro_name(button: Button) -> str:
    """Not xlbip_<name>: VBA ignores case, and XLBIP_TRADEOFF is a worksheet function."""
    return "Xlbip" + button.name.title().replace("_", "")


def _function(function: Function) -> str:
    name, parameters = function.name, function.parameters
    declared = ", ".join(
        f"{'Optional ' * (p.default is not p.empty)}{p.name} As Variant" for p in parameters
    )
    passed = ", ".join(f"Contents({parameter.name})" for parameter in parameters)
    volatile = "    Application.Volatile\n" * function.reads_workbook
    # ThisWorkbook, since xlwings would look in any other for Python code to run.
    return f"""
Public Function {name}({declared}) As Variant
#If Mac Then
    {name} = "#xlbip: Worksheet functions need Excel for Windows. Use the ribbon instead."
#Else
    On Error GoTo failed
    If InFunctionWizard() Then Exit Function
{volatile}    {name} = XLPy.CallUDF("xlbip.excel.udfs", "entry", _
        Array("{name}", Nothing, {passed}), ThisWorkbook, Application.Caller)
    Exit Function
failed:
    {name} = "#xlbip: " & Left$(Err.Description, 240)
#End If
End Function
"""


def _descriptions() -> str:
    """Excel refuses them while no workbook is open, so the ribbon asks again when it loads."""
    calls = "".join(
        f'    Application.MacroOptions Macro:="{function.name}", Category:="xlbip", _\n'
        f"        Description:={_literal(function.help)}, ArgumentDescriptions:=Array( _\n        "
        + ", _\n        ".join(map(_literal, function.argument_help))
        + ")\n"
        for function in functions().values()
    )
    return f"""
Public Sub Auto_Open()
    On Error Resume Next
{calls}    ThisWorkbook.Saved = True
End Sub

Public Sub xlbip_ribbon_loaded(ribbon As IRibbonUI)
    Auto_Open
End Sub
"""
