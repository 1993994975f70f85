// Looks for its files, libraries and registry values in each way that vendors do, and prints name=value for each.
#include <shlwapi.h>
#include <stdio.h>

#define PLUG_INS "C:\\Windows\\System32\\WinBioPlugIns\\"
#define KEY "Software\\Probe\\Settings"

static const char *Content(FILE *file) {
  static char text[64];
  if (!file) return "none";
  text[fread(text, 1, sizeof text - 1, file)] = 0;
  fclose(file);
  return text;
}

static const char *Opened(HANDLE file) { return file != INVALID_HANDLE_VALUE && CloseHandle(file) ? "yes" : "no"; }

static const char *NameOf(HMODULE module) {
  const char *(*Name)(void) = module ? (void *)GetProcAddress(module, "Name") : NULL;
  return Name ? Name() : "none";
}

static DWORD Number(const char *name) {
  DWORD value = 0, size = sizeof value;
  RegGetValueA(HKEY_LOCAL_MACHINE, KEY, name, RRF_RT_REG_DWORD, NULL, &value, &size);
  return value;
}

static DWORD WINAPI OnThread(void *unused) {
  printf("thread=%lu %s\n", Number("Gain"), Content(fopen(PLUG_INS "model.dat", "rb")));
  return 0;
}

static void ProbeFiles(void) {
  printf("fopen=%s\n", Content(fopen(PLUG_INS "MODEL.DAT", "rb")));
  printf("relative=%s\n", Content(fopen("model.dat", "rb")));
  printf("renamed=%s\n", Content(fopen(PLUG_INS "Tables\\renamed.dat", "rb")));
  printf("CreateFileA=%s\n", Opened(CreateFileA(PLUG_INS "model.dat", GENERIC_READ, 1, NULL, OPEN_EXISTING, 0, NULL)));
  printf("PathFileExists=%d\n", PathFileExistsW(L"\\\\?\\" PLUG_INS "model.dat"));
  printf("profile=%u\n", GetPrivateProfileIntA("Sensor", "Width", 0, PLUG_INS "probe.ini"));
  WIN32_FIND_DATAW found = {0};
  FindClose(FindFirstFileW(L"" PLUG_INS "*.ini", &found));
  printf("found=%ls\n", found.cFileName);
  const HANDLE absent = CreateFileW(L"" PLUG_INS "absent.dat", GENERIC_READ, 1, NULL, OPEN_EXISTING, 0, NULL);
  printf("absent=%d\n", absent == INVALID_HANDLE_VALUE && GetLastError() <= ERROR_PATH_NOT_FOUND && GetLastError());

  HMODULE self;
  WCHAR wide[MAX_PATH];
  char narrow[MAX_PATH];
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, (void *)ProbeFiles, &self);
  GetModuleFileNameW(self, wide, MAX_PATH);
  wcscpy(wcsrchr(wide, '\\'), L"\\model.dat");
  printf("beside=%s\n", Content(_wfopen(wide, L"rb")));
  GetModuleFileNameA(self, narrow, MAX_PATH);
  strcpy(strrchr(narrow, '\\'), "\\model.dat");
  printf("besideA=%s\n", Content(fopen(narrow, "rb")));
  const HMODULE helper = LoadLibraryA("helper");
  printf("byName=%s\n", NameOf(helper));
  printf("same=%d\n", helper == LoadLibraryExW(L"" PLUG_INS "Helper.dll", NULL, 0) && helper == GetModuleHandleA("helper.dll"));
}

static void ProbeRegistry(void) {
  HKEY software, key;
  WCHAR text[32] = L"none";
  DWORD size = sizeof text;
  RegOpenKeyExW(HKEY_LOCAL_MACHINE, L"SOFTWARE", 0, KEY_READ | KEY_WOW64_64KEY, &software);
  if (!RegOpenKeyA(software, "probe\\settings", &key)) RegQueryValueExW(key, L"Chip", NULL, NULL, (BYTE *)text, &size);
  printf("chip=%ls\n", text);
  size = sizeof text;
  RegOpenKeyExA(software, "Microsoft\\Windows NT\\CurrentVersion", 0, KEY_READ, &key);
  printf("machine=%ld\n", RegQueryValueExW(key, L"CurrentBuild", NULL, NULL, (BYTE *)text, &size));
  __typeof__(SHGetValueA) *Get = (void *)GetProcAddress(LoadLibraryA("shlwapi.dll"), "SHGetValueA");
  DWORD gain = 0;
  size = sizeof gain;
  Get(HKEY_LOCAL_MACHINE, KEY, "Gain", NULL, &gain, &size);
  printf("lookedUp=%lu\n", gain);
}

// Counts its runs in the registry, in ProgramData and in a file that it was shipped with.
static void ProbeWriting(void) {
  HKEY key;
  const DWORD runs = Number("Runs") + 1;
  RegCreateKeyExA(HKEY_LOCAL_MACHINE, KEY, 0, NULL, 0, KEY_ALL_ACCESS, NULL, &key, NULL);
  RegSetValueExA(key, "Runs", 0, REG_DWORD, (const BYTE *)&runs, sizeof runs);
  RegCloseKey(key);
  CreateDirectoryA("C:\\ProgramData\\RidgebenchProbe", NULL);
  const char *paths[] = {"C:\\ProgramData\\RidgebenchProbe\\runs", PLUG_INS "count.dat"};
  char line[128] = "";
  for (int i = 0; i < 2; i++) {
    FILE *file = fopen(paths[i], "ab");
    fputc('x', file);
    fclose(file);
    strcat(strcat(line, " "), Content(fopen(paths[i], "rb")));
  }
  printf("runs=%lu%s\n", Number("Runs"), line);
}

static HRESULT Probe(WINBIO_PIPELINE *pipeline) {
  ProbeFiles();
  ProbeRegistry();
  WaitForSingleObject(CreateThread(NULL, 0, OnThread, NULL, 0, NULL), INFINITE);
  if (Number("Gain")) ProbeWriting();
  OutputDebugStringA(NULL);
  OutputDebugStringW(NULL);
  OutputDebugStringW(L"debug=Zoë 指紋\r\n");
  return Attach(pipeline);
}

static void OnLoad(void) {
  table.Attach = Probe;
  printf("DllMain=%lu %s\n", Number("Gain"), NameOf(LoadLibraryA(PLUG_INS "helper.dll")));
}
