/* Any message of the schema, to and from JSON and protobuf. An unknown field is an error. */
#ifndef PROTO_CODEC_H
#define PROTO_CODEC_H

#include "proto/arena.h"

enum encoding {
    ENCODING_JSON,
    ENCODING_PROTOBUF
};

#define JSON_TYPE "application/json"
#define PROTOBUF_TYPE "application/x-protobuf"

/* The message lives in `arena`. `max_depth` bounds the nesting; 0 leaves that to jansson. */
void *json_decode(struct arena *arena, const ProtobufCMessageDescriptor *descriptor,
                  struct saddle_span text, int max_depth, struct saddle_error *error);
/* A client passes `lenient`, to skip what a later daemon has added. */
void *protobuf_decode(struct arena *arena, const ProtobufCMessageDescriptor *descriptor,
                      struct saddle_span bytes, bool lenient, struct saddle_error *error);

/* Both stream. In JSON, numbers read back exactly, and those that are not finite become null. */
bool json_encode(const ProtobufCMessage *message, struct saddle_sink sink,
                 struct saddle_error *error);
bool protobuf_encode(const ProtobufCMessage *message, struct saddle_sink sink,
                     struct saddle_error *error);

#endif
