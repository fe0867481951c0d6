#ifndef SR_BASE_VERSION_H
#define SR_BASE_VERSION_H

#define SR_VERSION "1.0.0"

#endif
