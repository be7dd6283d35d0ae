@echo off
rem Runs Bowfin on the Java runtime beside it. JAVA_OPTS reaches the JVM.
setlocal
set "ROOT=%~dp0.."
"%ROOT%\runtime\bin\java" "@%ROOT%\config\jvm.options" ^
    "-Djava.util.logging.config.file=%ROOT%\config\logging.properties" "-Dbowfin.root=%ROOT%" ^
    %JAVA_OPTS% -jar "%ROOT%\app\bowfin.jar" %*
exit /b %ERRORLEVEL%
