@echo off
rem Runs Bowfin, building it first when the sources differ from those last built. JAVA_OPTS reaches the JVM.
setlocal

for %%D in ("%~dp0.") do set "ROOT=%%~fD"
set "OUT=%ROOT%\app\target\quick"
set "JDK_BIN="
if defined JAVA_HOME set "JDK_BIN=%JAVA_HOME%\bin\"

if not exist "%OUT%\built" goto build
call :mirror /L
if not errorlevel 1 goto run

:build
"%JDK_BIN%javac" --release 17 -version <nul >nul 2>&1
if errorlevel 1 (
    >&2 echo bowfin: no JDK 17 or later found; run "winget install EclipseAdoptium.Temurin.21.JDK", or correct JAVA_HOME
    exit /b 2
)
where /q mvn
if errorlevel 1 (
    >&2 echo bowfin: Maven not found; install the package maven with Chocolatey or Scoop, version 3.8 or later
    exit /b 2
)
>&2 echo bowfin: building (the first build also downloads libraries)
for %%M in (dissectors stacks app) do if exist "%ROOT%\%%M\target\quick" rmdir /s /q "%ROOT%\%%M\target\quick"
call :mirror
pushd "%ROOT%"
call mvn --batch-mode --quiet -Dquick package <nul 1>&2
set "STATUS=%ERRORLEVEL%"
popd
if not "%STATUS%"=="0" (
    >&2 echo bowfin: the build failed; see Maven's messages above
    exit /b 2
)
type nul >"%OUT%\built"

:run
"%JDK_BIN%java" "@%ROOT%\config\jvm.options" ^
    "-Djava.util.logging.config.file=%ROOT%\config\logging.properties" "-Dbowfin.root=%ROOT%" ^
    %JAVA_OPTS% -jar "%OUT%\bowfin.jar" %*
exit /b %ERRORLEVEL%

rem Keeps a copy of the sources beside the build, as cmd cannot compare file times. With /L nothing is copied.
rem The error level is 0 when the copy was already the same.
:mirror
set "DIFFERS=0"
robocopy "%ROOT%" "%OUT%\sources\parent" pom.xml %1 <nul >nul
if errorlevel 1 set "DIFFERS=1"
for %%M in (dissectors stacks app) do (
    robocopy "%ROOT%\%%M" "%OUT%\sources\%%M-pom" pom.xml %1 <nul >nul
    if errorlevel 1 set "DIFFERS=1"
    robocopy "%ROOT%\%%M\src\main" "%OUT%\sources\%%M" /MIR %1 <nul >nul
    if errorlevel 1 set "DIFFERS=1"
)
exit /b %DIFFERS%
