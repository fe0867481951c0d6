#ifndef SR_BASE_VERSION_H
#define SR_BASE_VERSION_H

#define SR_VERSION "1.2.0"

#endif
