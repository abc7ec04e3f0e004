; The Windows installer. installer/bundle.py defines BUNDLE, ICON, OUTPUT and VERSION.
; It installs for one user, so it needs no administrator, and it never touches a library.
Unicode true
!include "MUI2.nsh"

!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Bargedan"
!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\bargedan.exe"

Name "$(NAME)"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Bargedan"
RequestExecutionLevel user
SetCompressor /SOLID lzma
ManifestDPIAware true

!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "Farsi"
!insertmacro MUI_LANGUAGE "English"
LangString NAME ${LANG_FARSI} "برگه‌دان"
LangString NAME ${LANG_ENGLISH} "Bargedan"

Section
    ; Files of an earlier version must not be mixed with these.
    RMDir /r "$INSTDIR\_internal"
    SetOutPath "$INSTDIR"
    File /r "${BUNDLE}\*"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    SetOutPath "$DOCUMENTS"
    CreateShortcut "$SMPROGRAMS\Bargedan.lnk" "$INSTDIR\bargedan.exe"
    CreateShortcut "$DESKTOP\Bargedan.lnk" "$INSTDIR\bargedan.exe"
    WriteRegStr HKCU "${KEY}" DisplayName "Bargedan"
    WriteRegStr HKCU "${KEY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${KEY}" DisplayIcon "$INSTDIR\bargedan.exe"
    WriteRegStr HKCU "${KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
SectionEnd

Section "Uninstall"
    RMDir /r "$INSTDIR\_internal"
    Delete "$INSTDIR\bargedan.exe"
    Delete "$INSTDIR\bargedan-cli.exe"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\Bargedan.lnk"
    Delete "$DESKTOP\Bargedan.lnk"
    DeleteRegKey HKCU "${KEY}"
SectionEnd
