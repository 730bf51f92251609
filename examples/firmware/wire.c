/* The library is in ../../firmware. This file serves builds that name this folder. */
#include "../../firmware/src/frames.c"
#include "../../firmware/src/message.c"
#include "../../firmware/src/signed.c"
