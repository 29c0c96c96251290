/* Sends each call to the rig's server, whose port is in the file rig.port beside this library.
 * The frames are described in wire.ts. The exported functions are appended by c-source.ts. */
#define _GNU_SOURCE
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define PATH_ROOM 4096
#define NULL_POINTER 0xffffffffu
#define OPEN_CARD_FAILED (-14801)

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <winsock2.h>
#include <windows.h>
#define EXPORT __declspec(dllexport) int16_t __stdcall
#define process_id GetCurrentProcessId
#define INTERRUPTED 0

static FILE *open_port_file(void) {
  wchar_t path[PATH_ROOM];
  HMODULE self;
  WSADATA winsock;
  WSAStartup(MAKEWORD(2, 2), &winsock);
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, (LPCWSTR)(void *)open_port_file, &self);
  GetModuleFileNameW(self, path, PATH_ROOM - 16);
  wcscpy(wcsrchr(path, L'\\'), L"\\rig.port");
  return _wfopen(path, L"r");
}

/* A true access violation would wait for someone to close a dialog. */
static void crash(void) { TerminateProcess(GetCurrentProcess(), EXCEPTION_ACCESS_VIOLATION); }

/* Reads the path as an ANSI program would, so the server learns which file the bytes really name. */
static const char *in_utf8(const char *ansi, char *room) {
  wchar_t wide[PATH_ROOM];
  MultiByteToWideChar(CP_ACP, 0, ansi, -1, wide, PATH_ROOM);
  GetLongPathNameW(wide, wide, PATH_ROOM);
  WideCharToMultiByte(CP_UTF8, 0, wide, -1, room, PATH_ROOM, NULL, NULL);
  return room;
}
#else
#include <arpa/inet.h>
#include <dlfcn.h>
#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>
#define EXPORT int16_t
#define SOCKET int
#define closesocket close
#define process_id getpid
#define INTERRUPTED (errno == EINTR)
#define in_utf8(text, room) ((void)(room), (text))

static FILE *open_port_file(void) {
  char path[PATH_ROOM];
  Dl_info self;
  dladdr((void *)open_port_file, &self);
  snprintf(path, PATH_ROOM - 16, "%s", self.dli_fname);
  strcpy(strrchr(path, '/'), "/rig.port");
  return fopen(path, "r");
}

static void crash(void) {
  struct rlimit no_core_file = {0, 0};
  setrlimit(RLIMIT_CORE, &no_core_file);
  *(volatile int *)0 = 0;
}
#endif

/* One for each thread, so that a call which blocks holds up no other. */
static __thread struct {
  SOCKET socket;
  int connected;
  char *frame;
  uint32_t size, room;
} line;

static int dial(void) {
  struct sockaddr_in address = {0};
  int port = 0, on = 1;
  FILE *file = open_port_file();
  if (!file) return 0;
  if (fscanf(file, "%d", &port) != 1) port = 0;
  fclose(file);
  if (port == 0) return 0;
  address.sin_family = AF_INET;
  address.sin_port = htons((uint16_t)port);
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  line.socket = socket(AF_INET, SOCK_STREAM, 0);
  setsockopt(line.socket, IPPROTO_TCP, TCP_NODELAY, (const char *)&on, sizeof on);
  line.connected = connect(line.socket, (struct sockaddr *)&address, sizeof address) == 0;
  if (!line.connected) closesocket(line.socket);
  return line.connected;
}

static int transfer(int sending, char *bytes, uint32_t size) {
  while (size > 0) {
    long moved = sending ? send(line.socket, bytes, size, 0) : recv(line.socket, bytes, size, 0);
    if (moved < 0 && INTERRUPTED) continue;
    if (moved <= 0) {
      closesocket(line.socket);
      return line.connected = 0;
    }
    bytes += moved;
    size -= (uint32_t)moved;
  }
  return 1;
}

static void put(const void *bytes, uint32_t size) {
  if (line.size + size > line.room) line.frame = realloc(line.frame, line.room = 2 * (line.size + size));
  memcpy(line.frame + line.size, bytes, size);
  line.size += size;
}

static void put_block(const void *bytes, uint32_t size) {
  uint32_t header = bytes ? size : NULL_POINTER;
  put(&header, sizeof header);
  if (bytes) put(bytes, size);
}

static void put_text(const char *ansi) {
  char room[PATH_ROOM];
  const char *text = in_utf8(ansi, room);
  put_block(text, (uint32_t)strlen(text));
}

/* Milliseconds of the clock behind Node.js's process.hrtime, or 0 where we cannot be sure to share it. */
static double now(void) {
#ifdef __linux__
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
#else
  return 0;
#endif
}

static void begin(uint16_t function) {
  double time = now();
  uint32_t header[2] = {0, (uint32_t)process_id()};
  line.size = 0;
  put(header, sizeof header);
  put(&function, sizeof function);
  put(&time, sizeof time);
}

/* With the server gone, the library behaves as if the card were. */
static int16_t exchange(void) {
  struct { int16_t result, must_crash; } reply;
  memcpy(line.frame, &line.size, sizeof line.size);
  if (!line.connected && !dial()) return OPEN_CARD_FAILED;
  if (!transfer(1, line.frame, line.size)) return OPEN_CARD_FAILED;
  if (!transfer(0, (char *)&reply, sizeof reply)) return OPEN_CARD_FAILED;
  if (reply.must_crash) crash();
  return reply.result;
}

static int16_t take(int16_t result, void *output, uint32_t size) {
  return result < 0 || transfer(0, output, size) ? result : OPEN_CARD_FAILED;
}
