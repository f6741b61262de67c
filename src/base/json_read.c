/* Reads JSON by recursive descent. The NUL after the text ends every loop. */
#include "base/json_read.h"

#include <stdlib.h>

#include "base/json.h"
#include "base/json_specials.h"

enum {
    FIRST_NODES = 1024 /* enough for most records */
};

struct reader {
    char *at;
    struct jr_node *next, *end;
    const char *why;
};

static bool fail(struct reader *r, const char *why)
{
    r->why = why;
    return false;
}

static inline void skip_space(struct reader *r)
{
    while (*r->at <= ' ' && (*r->at == ' ' || *r->at == '\t' || *r->at == '\r' || *r->at == '\n'))
        r->at++;
}

/* Finds the first special byte. */
static inline char *skip_plain(char *at)
{
    for (;; at += 8) {
        uint64_t word;
        memcpy(&word, at, 8);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
        word = __builtin_bswap64(word);
#endif
        uint64_t found = json_specials(word);
        if (found)
            return at + __builtin_ctzll(found) / 8;
    }
}

static bool read_hex(struct reader *r, uint32_t *code)
{
    *code = 0;
    for (int i = 0; i < 4; i++, r->at++) {
        uint8_t c = ascii_lower((uint8_t)*r->at);
        if ((c < '0' || c > '9') && (c < 'a' || c > 'f'))
            return fail(r, "a bad \\u escape");
        *code = *code << 4 | (uint32_t)(c <= '9' ? c - '0' : c - 'a' + 10);
    }
    return true;
}

static char *put_character(char *out, uint32_t code)
{
    static const uint8_t lead[] = {0, 0xc0, 0xe0, 0xf0};
    if (!code)
        return mempcpy(out, "\\000", 4);
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(lead[more] | code >> 6 * more);
    while (more--)
        *out++ = (char)(0x80 | (code >> 6 * more & 0x3f));
    return out;
}

static bool read_escape(struct reader *r, uint32_t *code)
{
    static const char written[] = "\"\\/bfnrt", meant[] = "\"\\/\b\f\n\r\t";
    char letter = *++r->at;
    const char *simple = memchr(written, letter, sizeof written - 1);
    if (!simple && letter != 'u')
        return fail(r, "a bad escape");
    r->at++;
    if (simple) {
        *code = (uint32_t)meant[simple - written];
        return true;
    }
    if (!read_hex(r, code))
        return false;
    if (*code < 0xd800 || *code > 0xdfff)
        return true;
    uint32_t low;
    if (*code > 0xdbff || r->at[0] != '\\' || r->at[1] != 'u')
        return fail(r, "half a surrogate pair");
    r->at += 2;
    if (!read_hex(r, &low) || low < 0xdc00 || low > 0xdfff)
        return fail(r, "half a surrogate pair");
    *code = 0x10000 + ((*code & 0x3ff) << 10 | (low & 0x3ff));
    return true;
}

static bool read_utf8(struct reader *r, uint32_t *code)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const uint8_t *at = (const uint8_t *)r->at;
    int more = 1 + (at[0] >= 0xe0) + (at[0] >= 0xf0);
    bool valid = at[0] >= 0xc0 && at[0] <= 0xf4;
    *code = at[0] & 0x3fU >> more;
    for (int i = 1; valid && i <= more; i++) {
        valid = (at[i] & 0xc0) == 0x80;
        *code = *code << 6 | (at[i] & 0x3f);
    }
    if (!valid || *code < least[more] || *code > 0x10ffff || (*code >= 0xd800 && *code <= 0xdfff))
        return fail(r, "bytes that are not UTF-8");
    r->at += more + 1;
    return true;
}

/* Decodes the rest of a string, which never grows by it. Returns its new end, or NULL. */
static char *decode_rest(struct reader *r)
{
    char *out = r->at;
    while (*r->at != '"') {
        uint32_t code = (uint8_t)*r->at;
        bool good = true;
        if (code < ' ')
            good = fail(r, "a control character in a string");
        else if (code == '\\')
            good = read_escape(r, &code);
        else if (code >= 0x80)
            good = read_utf8(r, &code);
        else
            r->at++;
        if (!good)
            return NULL;
        out = put_character(out, code);
    }
    return out;
}

static inline bool read_string(struct reader *r, const char **text, uint32_t *size)
{
    char *start = r->at + 1, *end = skip_plain(start);
    r->at = end;
    if (*end != '"')
        end = decode_rest(r);
    if (!end)
        return false;
    r->at++;
    *end = '\0';
    *text = start;
    *size = (uint32_t)(end - start);
    return true;
}

static bool read_digits(struct reader *r)
{
    const char *start = r->at;
    while (*r->at >= '0' && *r->at <= '9')
        r->at++;
    return r->at > start || fail(r, "no valid value");
}

static bool read_number(struct reader *r, struct jr_node *node)
{
    node->type = JR_NUMBER;
    node->text = r->at;
    r->at += *r->at == '-';
    if (*r->at == '0')
        r->at++;
    else if (!read_digits(r))
        return false;
    if (*r->at == '.') {
        r->at++;
        if (!read_digits(r))
            return false;
    }
    if (*r->at == 'e' || *r->at == 'E') {
        r->at += r->at[1] == '+' || r->at[1] == '-' ? 2 : 1;
        if (!read_digits(r))
            return false;
    }
    node->size = (uint32_t)(r->at - node->text);
    return true;
}

static inline bool read_word(struct reader *r, struct jr_node *node, const char *word,
                             enum jr_type type)
{
    if (memcmp(r->at, word, strlen(word)) != 0)
        return fail(r, "no valid value");
    r->at += strlen(word);
    node->type = type;
    return true;
}

static inline bool read_key(struct reader *r, const char **key, uint32_t *size)
{
    skip_space(r);
    if (*r->at != '"')
        return fail(r, "no member name");
    if (!read_string(r, key, size))
        return false;
    skip_space(r);
    if (*r->at != ':')
        return fail(r, "no colon");
    r->at++;
    return true;
}

static bool read_container(struct reader *r, struct jr_node *node, int depth);

/* NOLINTNEXTLINE(misc-no-recursion): JR_DEPTH_MAX bounds it */
static inline bool read_value(struct reader *r, bool with_key, int depth)
{
    if (r->next == r->end)
        return fail(r, NULL);
    struct jr_node *node = r->next++;
    *node = (struct jr_node){.span = 1};
    if (with_key && !read_key(r, &node->key, &node->key_size))
        return false;
    skip_space(r);
    switch (*r->at) {
    case '"':
        node->type = JR_STRING;
        return read_string(r, &node->text, &node->size);
    case '{':
    case '[':
        return read_container(r, node, depth + 1);
    case 't':
        return read_word(r, node, "true", JR_TRUE);
    case 'f':
        return read_word(r, node, "false", JR_FALSE);
    case 'n':
        return read_word(r, node, "null", JR_NULL);
    default:
        return read_number(r, node);
    }
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static bool read_container(struct reader *r, struct jr_node *node, int depth)
{
    if (depth > JR_DEPTH_MAX)
        return fail(r, "too deep a nesting");
    bool object = *r->at++ == '{';
    char closer = object ? '}' : ']';
    node->type = object ? JR_OBJECT : JR_ARRAY;
    for (skip_space(r); *r->at != closer; skip_space(r)) {
        if (node->size++) {
            if (*r->at != ',')
                return fail(r, "no comma or closing bracket");
            r->at++;
        }
        if (!read_value(r, object, depth))
            return false;
    }
    r->at++;
    node->span = (uint32_t)(r->next - node);
    return true;
}

bool jr_parse(char *text, size_t size, struct jr_node *nodes, size_t capacity,
              struct jr_failure *failure)
{
    struct reader r = {.at = text, .next = nodes, .end = nodes + capacity};
    if (read_value(&r, false, 0)) {
        skip_space(&r);
        if (r.at == text + size)
            return true;
        r.why = "more text after the value";
    }
    failure->offset = (size_t)(r.at - text);
    failure->why = r.why && failure->offset >= size ? "an early end" : r.why;
    return false;
}

const struct jr_node *jr_read(struct jr_document *document, const char *text, size_t size,
                              struct error *error)
{
    struct jr_failure failure = {0};
    for (;;) {
        char *copy = buffer_room(&document->text, size + JR_PADDING);
        memset(mempcpy(copy, text, size), 0, JR_PADDING);
        if (document->nodes && jr_parse(copy, size, document->nodes, document->capacity, &failure))
            return document->nodes;
        if (failure.why || document->capacity >= JR_VALUES_MAX)
            break;
        free(document->nodes);
        document->capacity = MAX_OF(4 * document->capacity, FIRST_NODES);
        document->nodes = xmalloc(document->capacity * sizeof *document->nodes);
    }
    if (failure.why)
        error_set(error, "not JSON: %s at column %zu", failure.why, failure.offset + 1);
    else
        error_set(error, "too many values for a record: the limit is %d", JR_VALUES_MAX);
    return NULL;
}

void jr_document_free(struct jr_document *document)
{
    buffer_free(&document->text);
    free(document->nodes);
    *document = (struct jr_document){0};
}

bool jr_integer(const struct jr_node *node, int64_t *number)
{
    if (!jr_is(node, JR_NUMBER))
        return false;
    bool negative = node->text[0] == '-';
    int64_t value = 0;
    if (node->size - negative > 18)
        return false;
    for (size_t i = negative; i < node->size; i++) {
        if (node->text[i] < '0' || node->text[i] > '9')
            return false;
        value = value * 10 + (node->text[i] - '0');
    }
    *number = negative ? -value : value;
    return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): JR_DEPTH_MAX bounds it */
void jr_write(struct buffer *out, const struct jr_node *node)
{
    if (jr_is(node, JR_NULL)) {
        jw_null(out);
    } else if (node->type == JR_STRING) {
        jw_bytes(out, node->text, node->size);
    } else if (node->type == JR_NUMBER) {
        jw_raw(out, node->text, node->size);
    } else if (node->type == JR_TRUE || node->type == JR_FALSE) {
        jw_bool(out, node->type == JR_TRUE);
    } else {
        jw_open(out, node->type == JR_OBJECT ? '{' : '[');
        JR_EACH (item, node) {
            if (item->key) {
                jw_bytes(out, item->key, item->key_size);
                buffer_add_char(out, ':');
            }
            jr_write(out, item);
        }
        jw_close(out, node->type == JR_OBJECT ? '}' : ']');
    }
}
