/* Takes a request through the guards to its page, file or API route. */
#pragma once

#include "web/api.h"

/* The call comes with its request and the server's parts. The request is always answered. */
void routes_serve(struct call *call);
