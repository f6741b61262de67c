/* A queue on the loop, and a thread that is handed its head through a socket pair. */
#include "web/searcher.h"

#include <errno.h>
#include <event2/event.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/list.h"

enum {
    QUEUED_MAX = 64, /* the last still has its answer within seconds */
    CLIENT_QUEUED_MAX = 8,
};

struct errand {
    struct list node;
    struct search search;
    struct address client;
    struct evhttp_request *request;
    struct buffer answer;
    struct refusal refusal;
};

struct searcher {
    struct result_files *results;
    struct list queue;
    _Atomic(struct errand *) current; /* the thread's, from one byte on the pair to the next */
    int loop_fd, thread_fd;
    struct event *returned;
    pthread_t thread;
};

static void *work(void *context)
{
    struct searcher *searcher = context;
    for (char byte; read(searcher->thread_fd, &byte, 1) == 1;) {
        struct errand *errand = searcher->current;
        result_files_search(searcher->results, &errand->search, &errand->answer, &errand->refusal);
        searcher->current = NULL;
        send(searcher->thread_fd, &byte, 1, MSG_NOSIGNAL);
    }
    return NULL;
}

static void hand_over(struct searcher *searcher)
{
    searcher->current = CONTAINER_OF(searcher->queue.next, struct errand, node);
    send(searcher->loop_fd, "", 1, MSG_NOSIGNAL);
}

static void answer(struct errand *errand)
{
    if (errand->refusal.status)
        http_send_refusal(errand->request, &errand->refusal);
    else
        http_send_json(errand->request, HTTP_OK, &errand->answer);
    buffer_free(&errand->answer);
    free(errand);
}

static void on_returned(evutil_socket_t fd, short what, void *context)
{
    struct searcher *searcher = context;
    char byte;
    (void)what;
    if (read(fd, &byte, 1) != 1 || searcher->current)
        return;
    answer(CONTAINER_OF(list_pop(&searcher->queue), struct errand, node));
    if (!list_empty(&searcher->queue))
        hand_over(searcher);
}

/* Signals are for the loop, so the thread starts with all of them blocked. */
static int start_thread(struct searcher *searcher)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int failure = pthread_create(&searcher->thread, NULL, work, searcher);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return failure;
}

static void release(struct searcher *searcher)
{
    close(searcher->loop_fd);
    close(searcher->thread_fd);
    free(searcher);
}

struct searcher *searcher_new(struct event_base *base, struct result_files *results,
                              struct error *error)
{
    int pair[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, pair) != 0) {
        error_set(error, "cannot make a socket pair: %s", strerror(errno));
        return NULL;
    }
    struct searcher *searcher = xcalloc(1, sizeof *searcher);
    searcher->results = results;
    searcher->loop_fd = pair[0];
    searcher->thread_fd = pair[1];
    list_init(&searcher->queue);
    int failure = start_thread(searcher);
    if (failure) {
        error_set(error, "cannot start a thread: %s", strerror(failure));
        release(searcher);
        return NULL;
    }
    searcher->returned = event_new(base, pair[0], EV_READ | EV_PERSIST, on_returned, searcher);
    event_add(searcher->returned, NULL);
    return searcher;
}

void searcher_submit(struct searcher *searcher, const struct search *search,
                     const struct address *client, struct evhttp_request *request)
{
    size_t queued = 0, own = 0;
    LIST_EACH (node, &searcher->queue) {
        queued++;
        own += address_equal(&CONTAINER_OF(node, struct errand, node)->client, client);
    }
    struct errand *errand = xmalloc(sizeof *errand);
    *errand = (struct errand){.search = *search, .client = *client, .request = request};
    if (own >= CLIENT_QUEUED_MAX || queued >= QUEUED_MAX) {
        bool by_client = own >= CLIENT_QUEUED_MAX;
        errand->refusal.retry_s = 1;
        refuse(&errand->refusal, by_client ? STATUS_TOO_MANY : HTTP_SERVUNAVAIL,
               by_client ? "client_busy" : "server_busy",
               "Too many look-ups are waiting. Try again in a moment.");
        answer(errand);
        return;
    }
    list_push_back(&searcher->queue, &errand->node);
    if (!queued)
        hand_over(searcher);
}

void searcher_free(struct searcher *searcher)
{
    if (!searcher)
        return;
    shutdown(searcher->loop_fd, SHUT_WR);
    pthread_join(searcher->thread, NULL);
    LIST_EACH (node, &searcher->queue) {
        struct errand *errand = CONTAINER_OF(node, struct errand, node);
        refuse(&errand->refusal, HTTP_SERVUNAVAIL, "server_busy", "The server is stopping.");
        answer(errand);
    }
    event_free(searcher->returned);
    release(searcher);
}
