/* Makes jansson's many small allocations cheap. Only for a program of our own: inside httpd, others
 * share the library. */
#ifndef SR_CLI_JSON_MEMORY_H
#define SR_CLI_JSON_MEMORY_H

/* Before any other thread starts. From then on, the calling thread reuses what it frees. */
void sr_json_memory_reuse(void);

#endif
