/* Format 2: a version, a message and a tag, cut into blocks. Until the tag has been checked, only the inbox changes. */
#include "trimtab_internal.h"

#include <string.h>

#define SIGNED_FORMAT 2
#define HEAD_BYTES 2
#define LONGEST_FRAME_BYTES 242
#define BLOCK_INDEXES 256
#define INBOX_BYTES (TRIMTAB_INBOX_BLOCKS * TRIMTAB_BLOCK_BYTES)

static void add_text(const trimtab_signer *signer, const char *text)
{
    signer->add((const uint8_t *)text, strlen(text) + 1);
}

/* Gives the HMAC the first `length` bytes of the inbox but for the last eight, which may be the tag. */
static void begin_check(trimtab_device *device, size_t length)
{
    const trimtab_signer *signer = device->signer;
    trimtab_inbox *inbox = &device->inbox;

    signer->begin();
    add_text(signer, signer->device_id);
    add_text(signer, device->board->part);
    signer->add(inbox->bytes, length - TRIMTAB_TAG_BYTES);
    memcpy(inbox->tail, inbox->bytes + length - TRIMTAB_TAG_BYTES, TRIMTAB_TAG_BYTES);
}

/* Takes the same time wherever the tag differs. */
static bool tail_is_tag(const trimtab_device *device)
{
    uint8_t mac[TRIMTAB_HMAC_BYTES] = {0};
    volatile uint8_t difference = 0;

    if (!device->signer->finish(mac)) return false;
    for (size_t i = 0; i < TRIMTAB_TAG_BYTES; i++) {
        difference = (uint8_t)(difference | (mac[i] ^ device->inbox.tail[i]));
    }
    return difference == 0;
}

/* `length` is that of the version and the message. */
static trimtab_result finish_check(trimtab_device *device, size_t length, bool fits)
{
    const trimtab_inbox *inbox = &device->inbox;
    uint32_t version;

    if (!tail_is_tag(device)) return TRIMTAB_DAMAGED;
    size_t version_bytes = trimtab_read_version(inbox->bytes, length, &version);
    if (version_bytes == 0 || (version & TRIMTAB_HEAD_LOW_BITS) != inbox->version) return TRIMTAB_DAMAGED;
    if (version == device->config.version) return TRIMTAB_REPEATED;
    if (version < device->config.version) return TRIMTAB_OUTDATED;
    if (fits) return trimtab_apply(device, version, inbox->bytes + version_bytes, length - version_bytes);
    device->offered_version = version;
    return TRIMTAB_REJECTED;
}

/* An update that is too long to keep may be rejected only if it is genuine. So the blocks beyond the inbox go
   straight to the HMAC, which needs them in order. */
static trimtab_result pass_block(trimtab_device *device, size_t index, const uint8_t *block, size_t length,
                                 bool is_last)
{
    trimtab_inbox *inbox = &device->inbox;
    uint8_t joined[TRIMTAB_TAG_BYTES + TRIMTAB_BLOCK_BYTES];

    if (index == TRIMTAB_INBOX_BLOCKS && trimtab_have_arrived(inbox, index)) begin_check(device, INBOX_BYTES);
    else if (index != inbox->next_to_pass) return TRIMTAB_INCOMPLETE;
    inbox->next_to_pass = (uint16_t)(index + 1);

    memcpy(joined, inbox->tail, TRIMTAB_TAG_BYTES);
    memcpy(joined + TRIMTAB_TAG_BYTES, block, length);
    device->signer->add(joined, length);
    memcpy(inbox->tail, joined + length, TRIMTAB_TAG_BYTES);
    return is_last ? finish_check(device, INBOX_BYTES - TRIMTAB_TAG_BYTES, false) : TRIMTAB_INCOMPLETE;
}

static void keep_block(trimtab_inbox *inbox, size_t index, const uint8_t *block, size_t length)
{
    memcpy(inbox->bytes + index * TRIMTAB_BLOCK_BYTES, block, length);
    trimtab_mark_arrived(inbox, index);
    /* A running HMAC does not cover these bytes, and the version will be read from them. */
    inbox->next_to_pass = 0;
}

static trimtab_result take_blocks(trimtab_device *device, size_t index, const uint8_t *bytes, size_t left, bool is_last)
{
    trimtab_inbox *inbox = &device->inbox;
    trimtab_result result = TRIMTAB_INCOMPLETE;
    size_t end = index * TRIMTAB_BLOCK_BYTES + left;

    if (is_last) inbox->length = (uint16_t)end;
    else if (end >= inbox->length) inbox->length = 0; /* More follows, so the mark came from another delivery. */

    for (; left > 0; index++) {
        size_t length = left < TRIMTAB_BLOCK_BYTES ? left : TRIMTAB_BLOCK_BYTES;
        left -= length;
        if (index < TRIMTAB_INBOX_BLOCKS) keep_block(inbox, index, bytes, length);
        else result = pass_block(device, index, bytes, length, is_last && left == 0);
        bytes += length;
    }

    size_t blocks = (inbox->length + TRIMTAB_BLOCK_BYTES - 1u) / TRIMTAB_BLOCK_BYTES;
    if (blocks == 0 || blocks > TRIMTAB_INBOX_BLOCKS || !trimtab_have_arrived(inbox, blocks)) return result;
    if (inbox->length <= TRIMTAB_TAG_BYTES) return TRIMTAB_DAMAGED;
    begin_check(device, inbox->length);
    return finish_check(device, (size_t)inbox->length - TRIMTAB_TAG_BYTES, true);
}

static trimtab_result take_signed_frame(trimtab_device *device, const uint8_t *bytes, size_t length)
{
    trimtab_inbox *inbox = &device->inbox;

    if (length <= HEAD_BYTES || length > LONGEST_FRAME_BYTES) return TRIMTAB_DAMAGED;
    if (bytes[0] >> TRIMTAB_FORMAT_SHIFT != SIGNED_FORMAT) return TRIMTAB_DAMAGED;
    bool is_last = (bytes[0] & TRIMTAB_HEAD_IS_LAST) != 0;
    uint8_t version_bits = bytes[0] & TRIMTAB_HEAD_LOW_BITS;
    size_t index = bytes[1];
    length -= HEAD_BYTES;
    if (!is_last && length % TRIMTAB_BLOCK_BYTES != 0) return TRIMTAB_DAMAGED;
    if (index + (length - 1) / TRIMTAB_BLOCK_BYTES >= BLOCK_INDEXES) return TRIMTAB_DAMAGED;

    if (version_bits != inbox->version) {
        memset(inbox, 0, sizeof *inbox);
        inbox->version = version_bits;
    }
    trimtab_result result = take_blocks(device, index, bytes + HEAD_BYTES, length, is_last);
    if (result != TRIMTAB_INCOMPLETE) memset(inbox, 0, sizeof *inbox);
    return result;
}

void trimtab_start_signed(trimtab_device *device, const trimtab_board *board, const trimtab_config *saved,
                          const trimtab_signer *signer)
{
    trimtab_power_on(device, board, saved);
    device->signer = signer;
    device->take_frame = take_signed_frame;
}
