/* A program as the README of release 0.1.0 described it. It must compile and work as it is. */
#include "trimtab.h"

#include <stdio.h>

static void write_register(trimtab_chip chip, trimtab_write change)
{
    printf("write %d %d %d %d\n", chip == TRIMTAB_CHARGER, change.address, change.mask, change.value);
}

static void shift_clock(int64_t forward_ms)
{
    printf("shift %d\n", (int)forward_ms);
}

static bool save_to_flash(const trimtab_config *config)
{
    printf("save %d\n", (int)config->version);
    return true;
}

/* It has no default, so a further result would be a warning. */
static const char *ack_for(trimtab_result result)
{
    switch (result) {
    case TRIMTAB_DAMAGED:
    case TRIMTAB_OUTDATED:
    case TRIMTAB_INCOMPLETE: break;
    case TRIMTAB_APPLIED:
    case TRIMTAB_REPEATED: return "applied";
    case TRIMTAB_FAILED: return "failed";
    case TRIMTAB_REJECTED: return "rejected";
    }
    return "none";
}

static const trimtab_board board = {"mcp79410", 5000, write_register, shift_clock, save_to_flash};
static trimtab_device device;

int main(void)
{
    /* The frame that docs/binary-forms.md takes apart. */
    uint8_t frame[TRIMTAB_MAX_FRAME_BYTES] = {0x60, 4, 5, 8, 0xFF, 0, 0x94, 0, 0xB7, 6, 0x9E, 0x81, 0x67, 0xDD};

    trimtab_start(&device, &board, NULL);
    puts(ack_for(trimtab_receive(&device, frame, 14)));
    puts(ack_for(trimtab_receive(&device, frame, 14)));
    trimtab_tick(&device, 0, 2500);
    trimtab_restore_charger(&device);
    return trimtab_find_constant(&device.config.sensor, "bits") != NULL;
}
