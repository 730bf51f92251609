/* Format 1: frames that each carry the version and a checksum. */
#include "trimtab_internal.h"

#include <string.h>

#define CHECKED_FORMAT 1
#define CRC_BYTES 4

typedef struct {
    uint32_t version;
    uint8_t index;
    bool is_last;
    size_t length;
    const uint8_t *piece;
} checked_frame;

static uint32_t add_to_crc(uint32_t crc, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ UINT32_C(0xEDB88320) : crc >> 1;
    }
    return crc;
}

/* False for a frame that is cut, corrupt, of another format or for another part. */
static bool read_frame(const char *part, const uint8_t *bytes, size_t length, checked_frame *frame)
{
    if (length <= CRC_BYTES || length > TRIMTAB_MAX_FRAME_BYTES) return false;
    length -= CRC_BYTES;
    uint32_t crc = ~add_to_crc(add_to_crc(UINT32_MAX, (const uint8_t *)part, strlen(part)), bytes, length);
    for (size_t i = 0; i < CRC_BYTES; i++, crc >>= 8) {
        if (bytes[length + i] != (uint8_t)crc) return false;
    }

    size_t version_bytes = trimtab_read_version(bytes + 1, length - 1, &frame->version);
    if (bytes[0] >> TRIMTAB_FORMAT_SHIFT != CHECKED_FORMAT || version_bytes == 0) return false;
    frame->is_last = (bytes[0] & TRIMTAB_HEAD_IS_LAST) != 0;
    frame->index = bytes[0] & TRIMTAB_HEAD_LOW_BITS;
    frame->piece = bytes + 1 + version_bytes;
    frame->length = length - 1 - version_bytes;
    return frame->length <= TRIMTAB_PIECE_BYTES && frame->length >= (frame->is_last ? 1u : TRIMTAB_PIECE_BYTES);
}

static trimtab_result take_piece(trimtab_device *device, const checked_frame *frame)
{
    trimtab_inbox *inbox = &device->inbox;
    if (frame->index >= TRIMTAB_MAX_FRAMES) {
        /* Only the last frame is answered, so that a delivery gets one ack. */
        if (!frame->is_last) return TRIMTAB_INCOMPLETE;
        device->offered_version = frame->version;
        return TRIMTAB_REJECTED;
    }

    size_t start = (size_t)frame->index * TRIMTAB_PIECE_BYTES;
    memcpy(inbox->bytes + start, frame->piece, frame->length);
    trimtab_mark_arrived(inbox, frame->index);
    if (frame->is_last) inbox->length = (uint16_t)(start + frame->length);
    size_t pieces = (inbox->length + TRIMTAB_PIECE_BYTES - 1u) / TRIMTAB_PIECE_BYTES;
    if (pieces == 0 || !trimtab_have_arrived(inbox, pieces)) return TRIMTAB_INCOMPLETE;
    return trimtab_apply(device, frame->version, inbox->bytes, inbox->length);
}

static trimtab_result take_checked_frame(trimtab_device *device, const uint8_t *bytes, size_t length)
{
    trimtab_inbox *inbox = &device->inbox;
    checked_frame frame;

    if (!read_frame(device->board->part, bytes, length, &frame)) return TRIMTAB_DAMAGED;
    if (frame.version == device->config.version) return TRIMTAB_REPEATED;
    if (frame.version < device->config.version || frame.version < inbox->version) return TRIMTAB_OUTDATED;
    if (frame.version > inbox->version) {
        memset(inbox, 0, sizeof *inbox);
        inbox->version = frame.version;
    }

    trimtab_result result = take_piece(device, &frame);
    /* One delivery gets one answer: after a failure, another attempt takes all the frames again. */
    if (result != TRIMTAB_INCOMPLETE) memset(inbox, 0, sizeof *inbox);
    return result;
}

void trimtab_start(trimtab_device *device, const trimtab_board *board, const trimtab_config *saved)
{
    trimtab_power_on(device, board, saved);
    device->take_frame = take_checked_frame;
}
