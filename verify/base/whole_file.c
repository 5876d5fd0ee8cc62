/* Files that appear whole or not at all. */
#include "base/base.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef vc_code (*writer)(FILE *, const void *, vc_error *);

static vc_code fail_on(const char *path, vc_error *error) {
    int cause = errno;
    char text[128] = "write error";
    if (cause != 0) {
        strerror_r(cause, text, sizeof text);
    }
    return vc_fail(error, cause == ENOMEM ? VC_NO_MEMORY : VC_IO, "%s: cannot write: %s", path,
                   text);
}

/* Takes the descriptor. */
static vc_code write_to(int descriptor, bool sync, const char *path, writer write,
                        const void *context, vc_error *error) {
    FILE *stream = descriptor >= 0 ? fdopen(descriptor, "w") : NULL;
    if (!stream) {
        vc_code code = fail_on(path, error);
        if (descriptor >= 0) {
            close(descriptor);
        }
        return code;
    }
    errno = 0;
    vc_code code = write(stream, context, error);
    if (code == VC_OK &&
        (fflush(stream) != 0 || ferror(stream) || (sync && fsync(descriptor) != 0))) {
        code = fail_on(path, error);
    }
    return fclose(stream) != 0 && code == VC_OK ? fail_on(path, error) : code;
}

static vc_code replace(const char *target, const struct stat *old, const char *path, writer write,
                       const void *context, vc_error *error) {
    size_t size = strlen(target) + 48;
    char *temporary = malloc(size);
    if (!temporary) {
        return vc_fail(error, VC_NO_MEMORY, "out of memory");
    }
    int descriptor = -1;
    errno = EEXIST;
    for (int attempt = 0; descriptor < 0 && errno == EEXIST && attempt < 1000; attempt++) {
        snprintf(temporary, size, "%s.%ld-%d.tmp", target, (long)getpid(), attempt);
        descriptor = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    }
    if (descriptor >= 0 && old) {
        fchmod(descriptor, old->st_mode & 0777);
    }
    vc_code code = write_to(descriptor, true, path, write, context, error);
    if (code == VC_OK && rename(temporary, target) != 0) {
        code = fail_on(path, error);
    }
    if (code != VC_OK && descriptor >= 0) {
        unlink(temporary);
    }
    free(temporary);
    return code;
}

vc_code vc_write_whole(const char *path, writer write, const void *context, vc_error *error) {
    struct stat old;
    if (stat(path, &old) != 0) {
        return replace(path, NULL, path, write, context, error);
    }
    if (!S_ISREG(old.st_mode)) {
        return write_to(open(path, O_WRONLY | O_CLOEXEC), false, path, write, context, error);
    }
    char *target = realpath(path, NULL); /* so that a symbolic link survives */
    vc_code code =
        target ? replace(target, &old, path, write, context, error) : fail_on(path, error);
    free(target);
    return code;
}
