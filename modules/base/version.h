#ifndef SR_BASE_VERSION_H
#define SR_BASE_VERSION_H

#define SR_VERSION "1.1.0"

#endif
