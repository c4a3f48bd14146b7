/* A request that repeats a key gets the job that the first one made. The job keeps the key, and a
 * hash of that request. */
#ifndef SERVER_JOBS_IDEMPOTENCY_H
#define SERVER_JOBS_IDEMPOTENCY_H

#include "server/store/job_rows.h"

/* What a fork's key stands for: the request alone, whatever becomes of the parent. */
int64_t fork_request_hash(const char *const *texts, int count, const ProtobufCMessage *request);
/* Reads the key, the hash and the parent of `job`. Sets `found` if an earlier job has that key, and
 * gives `job` its id. Fails with CONFLICT if the key was for another request. */
bool look_up_key(struct database *db, struct job *job, bool *found, struct arena *arena,
                 struct saddle_error *error);

#endif
