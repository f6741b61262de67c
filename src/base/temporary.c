/* Makes an unnamed file. */
#include "base/temporary.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/buffer.h"

int temporary_file(void)
{
    const char *folders[] = {getenv("TMPDIR"), "/var/tmp", "/tmp"};
    int fd = -1;
    for (size_t i = 0; i < COUNT_OF(folders) && fd < 0; i++) {
        if (!folders[i] || !*folders[i])
            continue;
        struct buffer path = {0};
        buffer_printf(&path, "%s/zonesweep-XXXXXX", folders[i]);
        fd = mkostemp(path.data, O_CLOEXEC);
        if (fd >= 0)
            unlink(path.data);
        buffer_free(&path);
    }
    return fd;
}
