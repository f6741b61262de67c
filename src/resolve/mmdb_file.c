/* A private, checked copy of a database. libmaxminddb maps the file that it is given: an update in
 * place would change the answers, or end the process with SIGBUS. */
#include "resolve/mmdb_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    FILE_BYTES_MAX = 1 << 30 /* AS databases have 10 to 100 MB */
};

static bool cannot_open(const char *path, struct error *error)
{
    return error_set(error, "cannot open the AS database %s: %s", path, strerror(errno));
}

static bool copy_file(const char *path, int from, int to, struct error *error)
{
    struct stat before, after;
    if (fstat(from, &before))
        return cannot_open(path, error);
    if (!S_ISREG(before.st_mode) || before.st_size > FILE_BYTES_MAX)
        return error_set(error, "the AS database %s is not a regular file of at most 1 GiB", path);
    ssize_t copied = 1;
    for (off_t at = 0; at < before.st_size && copied > 0;)
        copied = sendfile(to, from, &at, (size_t)(before.st_size - at));
    if (copied < 0 || fstat(from, &after))
        return cannot_open(path, error);
    if (after.st_size != before.st_size || after.st_mtim.tv_sec != before.st_mtim.tv_sec ||
        after.st_mtim.tv_nsec != before.st_mtim.tv_nsec)
        return error_set(error, "the AS database %s changed while it was read; try again", path);
    return true;
}

static bool open_copy(const char *path, int copy, MMDB_s *mmdb, struct error *error)
{
    char name[sizeof "/proc/self/fd/2147483647"];
    snprintf(name, sizeof name, "/proc/self/fd/%d", copy);
    int status = MMDB_open(name, MMDB_MODE_MMAP, mmdb);
    if (status == MMDB_FILE_OPEN_ERROR)
        return error_set(error, "cannot open %s, the copy of the AS database %s: %s", name, path,
                         strerror(errno));
    return status == MMDB_SUCCESS ||
           error_set(error, "%s is not an unpacked database in MaxMind's format (.mmdb): %s", path,
                     MMDB_strerror(status));
}

/* Zeros, as a torn write leaves them, would pass for an empty map or for part of a text. */
static bool entry_is_sound(MMDB_entry_s *entry)
{
    const MMDB_s *mmdb = entry->mmdb;
    MMDB_entry_data_list_s *list = NULL;
    bool sound = mmdb->data_section[entry->offset] &&
                 MMDB_get_entry_data_list(entry, &list) == MMDB_SUCCESS &&
                 list->entry_data.type == MMDB_DATA_TYPE_MAP;
    for (const MMDB_entry_data_list_s *each = list; sound && each; each = each->next) {
        const MMDB_entry_data_s *value = &each->entry_data;
        if (value->type == MMDB_DATA_TYPE_UTF8_STRING)
            sound = !memchr(value->utf8_string, '\0', value->data_size);
        else if (value->type == MMDB_DATA_TYPE_MAP && value->data_size)
            sound = each->next && each->next->entry_data.type == MMDB_DATA_TYPE_UTF8_STRING;
        else if (value->type == MMDB_DATA_TYPE_MAP)
            sound = value->offset >= mmdb->data_section_size || mmdb->data_section[value->offset];
    }
    MMDB_free_entry_data_list(list);
    return sound;
}

/* `checked` has a bit for each octet of the data section, as many networks share an entry. */
static bool record_is_sound(uint8_t type, MMDB_entry_s *entry, uint8_t *checked)
{
    if (type != MMDB_RECORD_TYPE_DATA)
        return type != MMDB_RECORD_TYPE_INVALID;
    if (entry->offset >= entry->mmdb->data_section_size)
        return false;
    uint8_t *byte = &checked[entry->offset / 8], bit = (uint8_t)(1U << entry->offset % 8);
    if (*byte & bit)
        return true;
    *byte |= bit;
    return entry_is_sound(entry);
}

static bool is_sound(const MMDB_s *mmdb)
{
    if ((uint64_t)mmdb->metadata.node_count * mmdb->full_record_byte_size >
        (uint64_t)mmdb->file_size)
        return false;
    uint8_t *checked = xcalloc(mmdb->data_section_size / 8 + 1, 1);
    bool sound = true;
    for (uint32_t i = 0; sound && i < mmdb->metadata.node_count; i++) {
        MMDB_search_node_s node;
        sound = MMDB_read_node(mmdb, i, &node) == MMDB_SUCCESS &&
                record_is_sound(node.left_record_type, &node.left_record_entry, checked) &&
                record_is_sound(node.right_record_type, &node.right_record_entry, checked);
    }
    free(checked);
    return sound;
}

bool mmdb_file_open(const char *path, MMDB_s *mmdb, struct error *error)
{
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return cannot_open(path, error);
    int copy = memfd_create("asn-db", MFD_CLOEXEC);
    bool opened = copy < 0
                      ? cannot_open(path, error)
                      : copy_file(path, file, copy, error) && open_copy(path, copy, mmdb, error);
    close(file);
    if (copy >= 0)
        close(copy);
    if (!opened || is_sound(mmdb))
        return opened;
    MMDB_close(mmdb);
    return error_set(error, "the AS database %s is damaged; fetch it again", path);
}
