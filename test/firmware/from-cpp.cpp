// Calls every function of the library from C++, and answers as the test board does.
#include "trimtab.h"

extern "C" {
#include "board.h"
}

namespace {
trimtab_device device;
uint16_t trim;

void write(trimtab_chip, trimtab_write change) { trim = change.value; }
void shift(int64_t) {}
bool save(const trimtab_config *) { return trimtab_applied_ms(&device, 1000) == 1000 - 412; }
const trimtab_board board = {"mcp79410", 5000, write, shift, save};

void begin() {}
void add(const uint8_t *, size_t) {}
bool finish(uint8_t *) { return false; }
const trimtab_signer signer = {"M-1", begin, add, finish};

void report(bool passed)
{
    for (const char *letter = passed ? "true\n" : "false\n"; *letter; letter++) port_write(*letter);
}
}

void run_board()
{
    // The frame that docs/binary-forms.md takes apart.
    const uint8_t frame[] = {0x60, 4, 5, 8, 0xFF, 0, 0x94, 0, 0xB7, 6, 0x9E, 0x81, 0x67, 0xDD};
    const int32_t values[65] = {0, 160};
    trimtab_regulator regulator = {};
    trimtab_ack ack;
    trimtab_uplink uplink = {3000, nullptr, nullptr, nullptr, &ack};
    uint8_t bytes[11];

    trimtab_start_signed(&device, &board, nullptr, &signer);
    report(trimtab_receive(&device, frame, sizeof frame) == TRIMTAB_DAMAGED);
    trimtab_start(&device, &board, nullptr);
    trimtab_result result = trimtab_receive(&device, frame, sizeof frame);
    trimtab_tick(&device, 0, 2500);
    trimtab_restore_charger(&device);
    report(result == TRIMTAB_APPLIED && trim == 0x94 && !trimtab_find_constant(&device.config.sensor, "bits"));
    report(trimtab_make_ack(&device, result, 588, 588, &ack) &&
           trimtab_write_uplink(&uplink, bytes, sizeof bytes) == 4);
    report(trimtab_look_up(values, 2, 0, 1, 100) == 160 && trimtab_interpolate(values, 10, 8) == 80 &&
           trimtab_regulate(&regulator, -128000, 1) == 1);
}
