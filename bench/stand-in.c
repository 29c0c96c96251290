// The least card that can be timed: moves take their real time, three of them queue, and inputs come on by
// themselves. It runs in its caller's process, and logs to a file that the benchmark reads.
// stand-in.ts puts the other functions, all prototypes and the shared constants in front of this.
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>

enum { CARDS = 16, AXES = 8, QUEUE = 3, WATCHED_AXIS = 3, MARKED_CHANNEL = 3, AT_FULL_SPEED = 12, READY_AND_IN_POSITION = 1 | 1 << 13 };
enum { PCE_M114GL = 8, PCE_M118GL = 12, NOT_STOPPED_YET = -14826 };

typedef struct { double kind, card, value; } Entry;
typedef struct { double begins, ends, rate; int32_t distance; int ends_at_speed; } Move;
typedef struct { Move moves[QUEUE]; int held; int32_t count; double rested, scanned, worked; } Axis;

static struct { uint64_t count; Entry entries[LOG_ENTRIES]; } *shared;
static Axis axes[CARDS][AXES];
static double edge_at;
static int answered = 1;

static double milliseconds(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

// On the clock of process.hrtime.
static double now(void) { return milliseconds(CLOCK_MONOTONIC); }

static void note(int kind, int card, double value) {
  shared->entries[__atomic_fetch_add(&shared->count, 1, __ATOMIC_SEQ_CST) % LOG_ENTRIES] = (Entry){kind, card, value};
}

// Nothing runs between calls, so each one first retires the moves whose time is up.
static Axis *axis_at(int card, int index, double time) {
  Axis *axis = &axes[card][index];
  while (axis->held > 0 && axis->moves[0].ends <= time) {
    Move move = axis->moves[0];
    axis->count += move.distance;
    axis->rested = move.ends;
    for (int place = 1; place < QUEUE; place++) axis->moves[place - 1] = axis->moves[place];
    if (--axis->held == 0 && move.ends_at_speed) note(STARVED, card, time - move.ends);
  }
  return axis;
}

// The count goes evenly from a move's start to its end.
static int32_t count_of(int card, int index) {
  double time = now();
  Axis *axis = axis_at(card, index, time);
  Move *move = axis->moves;
  return axis->count + (axis->held ? (int32_t)(move->distance * (time - move->begins) / (move->ends - move->begins)) : 0);
}

static double duration(double length, double start, double top, double up, double down) {
  return 1000 * (length + (up + down) * (top - start) / 2) / top;
}

static int16_t add(int card, int index, double time, int32_t distance, double takes, double rate, int ends_at_speed) {
  Axis *axis = axis_at(card, index, time);
  if (axis->held == QUEUE) return NOT_STOPPED_YET;
  double begins = axis->held ? axis->moves[axis->held - 1].ends : time;
  axis->moves[axis->held++] = (Move){begins, begins + takes, rate, distance, ends_at_speed};
  return 0;
}

static int16_t halt(int card, int index) {
  Axis *axis = axis_at(card, index, now());
  if (axis->held) note(STOPPED, card, now());
  axis->count = count_of(card, index);
  axis->held = 0;
  return 0;
}

int16_t _m114_open(uint16_t *cards) {
  shared = mmap(0, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED, open(LOG_FILE, O_RDWR), 0);
  *cards = CARDS;
  return shared == MAP_FAILED ? -14802 : 0;
}

int16_t _m114_check_switch_card_num(uint16_t card, uint8_t *exists) { *exists = 1; return 0; }
int16_t _m114_get_card_type(uint16_t card, uint8_t *type) { *type = card < FIRST_M118 ? PCE_M114GL : PCE_M118GL; return 0; }
int16_t _m114_get_io_status(uint16_t card, uint16_t axis, uint16_t *io) { *io = READY_AND_IN_POSITION; return 0; }
int16_t _m114_get_command(uint16_t card, uint16_t axis, int32_t *count) { *count = count_of(card, axis); return 0; }
int16_t _m114_get_position(uint16_t card, uint16_t axis, int32_t *count) { *count = count_of(card, axis); return 0; }
int16_t _m114_set_command(uint16_t card, uint16_t axis, int32_t count) { axes[card][axis].count = count; return 0; }
int16_t _m114_get_continuous_buffer_status(uint16_t card, uint16_t axis) { return axis_at(card, axis, now())->held; }
int16_t _m114_sd_stop(uint16_t card, uint16_t axis, float seconds) { return halt(card, axis); }
int16_t _m114_imd_stop(uint16_t card, uint16_t axis) { return halt(card, axis); }

int16_t _m114_motion_done(uint16_t card, uint16_t index) {
  double time = now();
  Axis *axis = axis_at(card, index, time);
  if (card == 0 && index == WATCHED_AXIS && axis->held) {
    double worked = milliseconds(CLOCK_THREAD_CPUTIME_ID);
    if (time - axis->scanned > 1) {
      note(UNSCANNED, card, time - axis->scanned);
      note(WORKED, card, worked - axis->worked);
    }
    axis->scanned = time;
    axis->worked = worked;
  }
  return axis->held ? AT_FULL_SPEED : 0;
}

int16_t _m114_get_current_speed(uint16_t card, uint16_t index, uint32_t *rate) {
  Axis *axis = axis_at(card, index, now());
  *rate = axis->held ? axis->moves[0].rate : 0;
  return 0;
}

int16_t _m114_start_tr_move(uint16_t card, uint16_t axis, int32_t distance, uint32_t start, uint32_t top, float up, float down) {
  double time = now();
  note(IDLED, card, time - axis_at(card, axis, time)->rested);
  return add(card, axis, time, distance, duration(abs(distance), start, top, up, down), top, 0);
}

// The first release makes its moves with this.
int16_t _m114_start_ta_move(uint16_t card, uint16_t axis, int32_t target, uint32_t start, uint32_t top, float up, float down) {
  return _m114_start_tr_move(card, axis, target - count_of(card, axis), start, top, up, down);
}

int16_t _m114_start_tr_line2(uint16_t card, uint16_t *pair, int32_t x, int32_t y, uint32_t start, uint32_t top, float up, float down) {
  double time = now(), takes = duration(hypot(x, y), start, top, up, down);
  Axis *lead = axis_at(card, pair[0], time);
  note(FED, card, takes);
  if (lead->held && start == top) note(RESERVE, card, lead->moves[lead->held - 1].ends - time);
  add(card, pair[1], time, y, takes, top, 0);
  return add(card, pair[0], time, x, takes, top, down == 0);
}

// The input stays on until an output answers it, so that a slow poller misses no edge. It comes on again at a
// random moment: within 25 ms on channel 1, and within 250 ms on channel 2.
int16_t _m114_get_axis_input(uint16_t card, uint16_t channel, uint16_t *on) {
  double time = now();
  if (answered) edge_at = time + drand48() * (channel == 1 ? 25 : 250);
  answered = 0;
  *on = time > edge_at;
  return 0;
}

int16_t _m114_set_axis_output(uint16_t card, uint16_t channel, uint16_t on) {
  if (channel == MARKED_CHANNEL && axis_at(card, 0, now())->held) note(SWITCHED, card, count_of(card, 0));
  if (!on || answered) return 0;
  note(REACTED, card, now() - edge_at);
  answered = 1;
  return 0;
}
