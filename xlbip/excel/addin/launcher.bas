Option Explicit
Option Private Module

' These three take the place of xlwings' own, which let the active workbook, its name and its
' folder decide what is run.

Public Function GetConfig(configKey As String, Optional fallback As String = "", Optional source As String = "") As Variant
    If configKey = "INTERPRETER_WIN" Or configKey = "INTERPRETER_MAC" Then
        GetConfig = Interpreter()
    Else
        GetConfig = fallback
    End If
End Function

Public Sub RunPython(PythonCommand As String)
#If Mac Then
    Application.StatusBar = "xlbip is starting"
    ExecuteMac PythonCommand, Interpreter(), "false"
#Else
    ' Esc is for Python, which then ends the search with its best plan.
    Application.EnableCancelKey = xlDisabled
    ExecuteWindows False, PythonCommand, Interpreter(), "false"
    Application.EnableCancelKey = xlInterrupt
    Application.StatusBar = False
#End If
End Sub

Public Function XLPyCommand() As String
    XLPyCommand = Environ("ComSpec") & "  /K """"" & Interpreter() & """ -P -B -c ""import xlwings; xlwings.serve('$(CLSID)')"""""
End Function

' The name passes through a shell, so it goes as hexadecimal digits.
Public Function EncodedBookName() As String
    Dim bookName As String, digits As String, i As Long
    bookName = ActiveWorkbook.Name
    For i = 1 To Len(bookName)
        digits = digits & Right$("000" & Hex$(AscW(Mid$(bookName, i, 1))), 4)
    Next i
    EncodedBookName = digits
End Function

Public Function HasWorkbook() As Boolean
    HasWorkbook = Not ActiveWorkbook Is Nothing
    If Not HasWorkbook Then MsgBox "Open a workbook, and enable editing if Excel asks.", vbInformation, "xlbip"
End Function

' Value2, because Value rounds currency and turns dates into objects.
Public Function Contents(Optional given As Variant) As Variant
    If IsMissing(given) Then
        Contents = Empty
    ElseIf TypeName(given) <> "Range" Then
        Contents = given
    ElseIf given.Areas.Count > 1 Then
        Err.Raise 5, "xlbip", "Give each argument as one block of cells."
    Else
        Contents = given.Value2
    End If
End Function

Public Function InFunctionWizard() As Boolean
    InFunctionWizard = Not Application.CommandBars("Standard").Controls(1).Enabled
End Function
