/* The library is in ../../firmware. This file serves builds that name this folder. */
#include "../../firmware/src/trimtab.h"
