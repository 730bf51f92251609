/* Reading the binary form. Used by device.c alone. */
#ifndef TRIMTAB_WIRE_H
#define TRIMTAB_WIRE_H

#include "trimtab.h"

typedef struct {
    uint32_t version;
    uint8_t index;
    bool is_last;
    uint8_t length;
    const uint8_t *piece;
} trimtab_frame;

/* False for a frame that is cut, corrupt, of another format or for another part. */
bool trimtab_read_frame(const char *part, const uint8_t *bytes, size_t length, trimtab_frame *frame);

/* Reads the joined pieces into every field of `config` except its version. False if they are malformed. */
bool trimtab_read_message(const uint8_t *bytes, size_t length, trimtab_config *config, int64_t *shift_ms);

#endif
