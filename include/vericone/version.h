/* The version of these headers. vc_version gives that of the library. */
#ifndef VERICONE_VERSION_H
#define VERICONE_VERSION_H

#define VC_VERSION_MAJOR 0
#define VC_VERSION_MINOR 2
#define VC_VERSION_PATCH 0

#define VC_VERSION_AT_LEAST(major, minor, patch)                                                   \
    (VC_VERSION_MAJOR * 10000 + VC_VERSION_MINOR * 100 + VC_VERSION_PATCH >=                       \
     (major)*10000 + (minor)*100 + (patch))

#endif
