/* Prints what a generated header says of its target, and then runs accesses from standard input.
   GLUE names the file with the target's macros. It is C99 and C++17 alike. */

#include <stdlib.h>

/* Only the last call of `main` may fail. */
static int failure_status = 1;
#define REGTAB_FAIL() exit(failure_status)

#include GLUE

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { MAX_WORDS = 4096 };
enum { BY_NAME, BY_OPERAND, CHECKED, WORD, WORDS, FORCED };

static P(_registers) file;
static uint64_t words[MAX_WORDS];

#define TAKE_BIT(type) type value = (words[0] & 1) != 0
#define TAKE_NARROW(type) type value = (type)words[0]
#define TAKE_WIDE(type) type value; memcpy(value.words, words, sizeof value.words)
#define SHOW_BIT(value) printf(" %d", value ? 1 : 0)
#define SHOW_NARROW(value) printf(" %" PRIx64, (uint64_t)value)
#define SHOW_WIDE(value) show(value.words, sizeof value.words / 8)

static void show(const uint64_t *value, size_t count) {
    for (size_t i = 0; i < count; i++) printf(" %" PRIx64, value[i]);
}

static void by_name(int is_write, unsigned reg) {
#define X(id, kind, type, stem) \
    case id: { \
        TAKE_##kind(type); \
        if (is_write) NAMED(set, stem)(&file, value); \
        else { value = NAMED(get, stem)(&file); SHOW_##kind(value); } \
        break; \
    }
    switch (reg) { REGISTERS(X) }
#undef X
}

static void by_operand(int is_write, int is_checked, unsigned class_id, size_t number) {
#define X(id, kind, type, stem) \
    case id: { \
        TAKE_##kind(type); \
        bool is_done = true; \
        if (is_write && is_checked) is_done = NAMED(checked_set, stem)(&file, number, value); \
        else if (is_write) NAMED(set, stem)(&file, number, value); \
        else if (is_checked) is_done = NAMED(checked_get, stem)(&file, number, &value); \
        else value = NAMED(get, stem)(&file, number); \
        if (!is_done) printf(" refused"); \
        else if (!is_write) SHOW_##kind(value); \
        break; \
    }
    (void)is_write, (void)is_checked, (void)number;
    switch (class_id) { CLASSES(X) default: break; }
#undef X
}

static void by_enum(int is_write, unsigned way, P(_reg_id) reg, size_t count) {
    if (!is_write) {
        if (way == WORD) words[0] = P(_read)(&file, reg);
        else P(_read_words)(&file, reg, words, count);
        show(words, count);
    } else if (way == WORD) P(_write)(&file, reg, words[0]);
    else if (way == WORDS) P(_write_words)(&file, reg, words, count);
    else P(_force_words)(&file, reg, words, count);
}

static void show_text(const char *text) {
    for (; *text; text++) printf("%02x", (unsigned char)*text);
}

static void show_facts(void) {
    for (int i = 0; i < REGISTER_COUNT; i++) {
        const P(_reg_id) reg = (P(_reg_id))i;
        const int64_t dwarf = P(_reg_dwarf)(reg);
        show_text(P(_reg_name)(reg));
        printf(" %" PRIu32 " %" PRId64 " %" PRId64, P(_reg_bits)(reg), P(_reg_encoding)(reg), dwarf);
        printf(" %d", dwarf < 0 ? -1 : (int)P(_reg_from_dwarf)((uint32_t)dwarf));
        printf(" %d", (int)P(_reg_from_name)(P(_reg_name)(reg)));
        printf(" %" PRId32 " %" PRIu32 " overlaps", P(_reg_offset)(reg), P(_reg_size)(reg));
        for (int j = 0; j < REGISTER_COUNT; j++)
            if (P(_reg_overlaps)(reg, (P(_reg_id))j)) printf(" %d", j);
        printf("\n");
    }
#if CLASS_COUNT
    for (int i = 0; i < CLASS_COUNT; i++) {
        const P(_class_id) id = (P(_class_id))i;
        show_text(P(_class_name)(id));
        for (size_t j = 0; j < P(_class_size)(id); j++) {
            const P(_reg_id) member = P(_class_member)(id, j);
            const int64_t encoding = P(_reg_encoding)(member);
            printf(" %d:%d", (int)member, encoding < 0 ? -1 : (int)P(_class_decode)(id, (uint32_t)encoding));
        }
        printf(" contains");
        for (int j = 0; j < REGISTER_COUNT; j++)
            if (P(_class_contains)(id, (P(_reg_id))j)) printf(" %d", j);
        printf("\n");
    }
#endif
}

/* FNV-1a of the struct as it lies in memory. */
static uint32_t memory_hash(void) {
    uint32_t hash = 0x811c9dc5u;
    for (size_t i = 0; i < sizeof file; i++) hash = (hash ^ ((const unsigned char *)&file)[i]) * 0x01000193u;
    return hash;
}

int main(int argument_count, char **arguments) {
    unsigned is_write, way, id, number, count;
    show_facts();
    P(_reset)(&file);
    while (scanf("%u %u %u %u %u", &is_write, &way, &id, &number, &count) == 5 && count <= MAX_WORDS) {
        memset(words, 0, sizeof words);
        for (unsigned i = 0; i < count; i++)
            if (scanf("%" SCNx64, &words[i]) != 1) return 1;
        if (way == BY_NAME) by_name(is_write != 0, id);
        else if (way <= CHECKED) by_operand(is_write != 0, way == CHECKED, id, number);
        else by_enum(is_write != 0, way, (P(_reg_id))id, count);
        printf(" memory %" PRIx32 "\n", memory_hash());
    }
    failure_status = 0;
    /* With an argument it asks for a class that does not exist, and else for such a register. An
       enum of C++ may have no value to spare. */
    (void)argument_count, (void)arguments;
#if CLASS_COUNT && !defined(__cplusplus)
    if (argument_count > 1) return P(_class_size)((P(_class_id))CLASS_COUNT) ? 1 : 2;
#endif
    P(_reg_name)(P(_reg_from_name)("no register has this name"));
    return 1;
}
