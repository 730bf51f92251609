/* HMAC-SHA-256 (RFC 2104, FIPS 180-4) for the test board. The tests compare it with Node's. */
#include "board.h"

#include <string.h>

static const uint32_t INITIAL[8] = {
    0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19,
};
static const uint32_t ROUND[64] = {
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
    0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
    0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
    0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
    0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
    0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
    0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
    0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2,
};

static uint32_t hash[8], words[16], total_bytes;

static uint32_t rotate(uint32_t word, int bits)
{
    return word >> bits | word << (32 - bits);
}

static void compress(void)
{
    uint32_t v[8];
    memcpy(v, hash, sizeof v);
    for (int i = 0; i < 64; i++) {
        if (i >= 16) {
            uint32_t early = words[(i + 1) % 16], late = words[(i + 14) % 16];
            words[i % 16] += (rotate(early, 7) ^ rotate(early, 18) ^ early >> 3) + words[(i + 9) % 16] +
                             (rotate(late, 17) ^ rotate(late, 19) ^ late >> 10);
        }
        uint32_t a = v[0], e = v[4];
        uint32_t t1 = v[7] + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + ((e & v[5]) ^ (~e & v[6])) + ROUND[i] +
                      words[i % 16];
        uint32_t t2 = (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + ((a & v[1]) ^ (a & v[2]) ^ (v[1] & v[2]));
        for (int j = 7; j > 0; j--) v[j] = v[j - 1];
        v[4] += t1;
        v[0] = t1 + t2;
    }
    for (int i = 0; i < 8; i++) hash[i] += v[i];
}

static void add_byte(uint8_t byte)
{
    uint32_t *word = &words[total_bytes / 4 % 16];
    *word = *word << 8 | byte;
    if (++total_bytes % 64 == 0) compress();
}

static void begin_hash(const uint8_t key[32], uint8_t pad)
{
    memcpy(hash, INITIAL, sizeof hash);
    total_bytes = 0;
    for (int i = 0; i < 64; i++) add_byte((uint8_t)(i < 32 ? key[i] ^ pad : pad));
}

static void finish_hash(uint8_t digest[32])
{
    uint32_t bits = total_bytes * 8;
    add_byte(0x80);
    while (total_bytes % 64 != 56) add_byte(0);
    for (int shift = 56; shift >= 0; shift -= 8) add_byte((uint8_t)(shift < 32 ? bits >> shift : 0));
    for (int i = 0; i < 32; i++) digest[i] = (uint8_t)(hash[i / 4] >> (24 - 8 * (i % 4)));
}

void hmac_begin(const uint8_t key[32])
{
    begin_hash(key, 0x36);
}

void hmac_add(const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) add_byte(bytes[i]);
}

void hmac_finish(const uint8_t key[32], uint8_t mac[32])
{
    finish_hash(mac);
    begin_hash(key, 0x5C);
    hmac_add(mac, 32);
    finish_hash(mac);
}
