@echo off
rem Sets up Flingstep's own environment in .venv on first use, then:
rem   run [PATH...]      opens the window        run test [ARG...]   runs the tests
rem   run COMMAND ...    runs a subcommand       run bundle [DIR]    builds the offline copy
setlocal
set "root=%~dp0"
set "python=%root%.venv\Scripts\python.exe"
if exist "%root%.venv\Scripts\pip.exe" goto ready

rem Every package has wheels for these, on x64 only. Windows on Arm runs the x64 Python too.
set "fits=import sys, sysconfig; sys.exit(sys.version_info[1] not in range(11, 15) or sysconfig.get_platform() != 'win-amd64' or bool(sysconfig.get_config_var('Py_GIL_DISABLED')))"
set "found="
for %%p in ("py -3.13" "py -3.12" "py -3.11" "py -3.14" "python") do if not defined found call :try %%~p
if not defined found goto nopython
%found% -m venv --clear "%root%.venv"
if errorlevel 1 exit /b 1

:ready
"%python%" "%root%resources\launcher\windows.py" %*
exit /b %errorlevel%

:try
%* -c "%fits%" >nul 2>nul
if %errorlevel%==0 set "found=%*"
exit /b 0

:nopython
echo flingstep: it needs the 64-bit x64 Python 3.11, 3.12, 3.13 or 3.14, and none was found. 1>&2
echo Install Python 3.13 with the "Windows installer (64-bit)" from python.org, on an Arm laptop too. 1>&2
echo Then run this again. 1>&2
if "%~1"=="" pause
exit /b 1
