// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Runs one experiment inside User-Mode Linux, in virtual time, and powers off.
 *
 * The experiment comes on standard input as 32-bit words (input.ts writes them), and lines that
 * begin with "@" go to standard output. Both ends of each flow are sockets of this kernel. They
 * talk through a device that swaps each packet's addresses, so that it comes back as the peer's.
 *
 * All work is done in one soft timer, because reading the clock anywhere else costs virtual time.
 */
#include <linux/if_arp.h>
#include <linux/inetdevice.h>
#include <linux/reboot.h>
#include <linux/vmalloc.h>
#include <net/act_api.h>
#include <net/inet_ecn.h>
#include <net/ip_fib.h>
#include <net/pkt_sched.h>
#include <net/tcp.h>
#include <os.h>

#define HERE 0x0a000001
#define FIRST_PEER 0x0a000100	/* each flow has its own, and so a route of its own */
#define RECEIVER_PORT 5000
#define SENDER_PORT 6000
#define MSS 1448
#define TUNNEL_BYTES 4
#define OPPORTUNITY_BYTES 1504
#define NEVER U32_MAX

/* A stream of sfc32, which starts where abcsim's stream for the same purpose does. */
struct dice { u32 a, b, c, count; };

static struct {
	u32 duration_us, logs, flows, forward_us;
	u32 loss_odds, reorder_odds, reorder_us;	/* odds are out of 2^32 */
	u32 step_us, step_floor;			/* step_us is NEVER if there is no step */
	struct dice loss_dice, reorder_dice, queue_dice;
} run;

static struct flow {
	struct {
		char controller[16];
		u32 ecn, back_us, start_us, bytes;	/* no bytes: backlogged */
		u32 reverse, initial_window, window_bytes;	/* no window_bytes: it tunes itself */
		struct dice dice;
	} is;
	struct socket *listener, *sender, *receiver;
	bool started;
	u32 first_seq, done_us;
	u64 written, read, carried;
} *flows, *current_flow;

/* Mahimahi's link: small packets share an opportunity, and a packet may straddle two. */
static struct link {
	u32 count, next, *times_us;
	struct Qdisc *queue;
	struct sk_buff *partial;
	u32 bytes_left;
	bool is_red;
	u64 carried;
	u32 arrivals, drops;
	u32 *delays_us, delay_count;	/* of the data packets */
} data_link, ack_link;

static struct net_device *device;
static struct tc_action *policer;
static struct hrtimer timer;
static struct rb_root_cached on_wire;	/* by time of arrival, which is in skb->tstamp */
static DECLARE_COMPLETION(finished);
static ktime_t origin;
static bool in_timer;
static char payload[44 * MSS], output[1 << 16];
static int output_bytes;

static void must(bool holds, const char *what)
{
	if (!holds)
		panic("oracle: cannot %s", what);
}

static void take(void *into, size_t bytes)
{
	while (bytes) {
		int got = os_read_file(0, into, bytes);

		must(got > 0, "read the experiment");
		into += got;
		bytes -= got;
	}
}

static void flush_output(void)
{
	for (int at = 0, put; at < output_bytes; at += put) {
		put = os_write_file(1, output + at, output_bytes - at);
		must(put > 0, "write");
	}
	output_bytes = 0;
}

static __printf(1, 2) void say(const char *format, ...)
{
	va_list args;

	if (output_bytes > sizeof(output) - 256)
		flush_output();
	va_start(args, format);
	output_bytes += vscnprintf(output + output_bytes, 256, format, args);
	va_end(args);
}

static u32 roll(struct dice *dice)
{
	u32 out = dice->a + dice->b + dice->count++;

	dice->a = dice->b ^ (dice->b >> 9);
	dice->b = dice->c + (dice->c << 3);
	dice->c = rol32(dice->c, 21) + out;
	return out;
}

/* The build sends the calls for random numbers of PIE, RED and BBR here, so that a run repeats. */
void oracle_pie_bytes(void *into, size_t bytes);
void oracle_pie_bytes(void *into, size_t bytes)
{
	*(u64 *)into = (u64)roll(&run.queue_dice) << 32;
}

u32 oracle_red_word(void);
u32 oracle_red_word(void)
{
	return roll(&run.queue_dice);
}

/* BBR wants one of seven phases. A byte from the middle of a seventh is never drawn again. */
u8 oracle_bbr_byte(void);
u8 oracle_bbr_byte(void)
{
	return (2 * reciprocal_scale(roll(&current_flow->is.dice), 7) + 1) * 256 / 14;
}

static u32 now_us(void)
{
	return ktime_us_delta(ktime_get(), origin);
}

static bool is_from_sender(struct sk_buff *skb)
{
	return ntohs(tcp_hdr(skb)->source) >= SENDER_PORT;
}

static u32 payload_bytes(struct sk_buff *skb)
{
	return skb->len - ip_hdrlen(skb) - tcp_hdrlen(skb);
}

static struct link *link_of(struct sk_buff *skb)
{
	return is_from_sender(skb) != flows[skb->mark].is.reverse ? &data_link : &ack_link;
}

/* A line for a packet, with its sender's state. Sequence numbers count from the first byte. */
static void log_packet(const char *kind, struct sk_buff *skb)
{
	struct flow *flow = &flows[skb->mark];
	struct sock *sk = flow->sender->sk;
	struct tcphdr *tcp = tcp_hdr(skb);
	u8 *option = (u8 *)(tcp + 1) + TCPOLEN_TSTAMP_ALIGNED + 2;

	if (!run.logs || tcp->syn || (is_from_sender(skb) && !payload_bytes(skb)))
		return;
	say("@%s %u %u %u %u %u %u %u %lu", kind, now_us(), skb->mark,
	    ntohl(is_from_sender(skb) ? tcp->seq : tcp->ack_seq) - flow->first_seq, tcp->ece,
	    tcp_snd_cwnd(tcp_sk(sk)), tcp_sk(sk)->snd_ssthresh, inet_csk(sk)->icsk_ca_state,
	    sk->sk_pacing_rate);
	if (option < (u8 *)tcp + tcp_hdrlen(skb) && option[0] == TCPOPT_SACK)
		for (int at = 2; at < option[1]; at += 4)
			say(" %u", get_unaligned_be32(option + at) - flow->first_seq);
	say("\n");
}

static void log_drop(struct sk_buff *skb)
{
	link_of(skb)->drops++;
	if (is_from_sender(skb))
		log_packet("drop", skb);
}

static bool arrives_before(struct rb_node *a, const struct rb_node *b)
{
	return rb_to_skb(a)->tstamp < rb_to_skb(b)->tstamp;
}

static void propagate(struct sk_buff *skb, u32 from_us)
{
	struct flow *flow = &flows[skb->mark];
	struct link *link = link_of(skb);
	bool is_handshake = is_from_sender(skb) ? !payload_bytes(skb) : tcp_hdr(skb)->syn;
	u32 delay_us = is_from_sender(skb) ? 0 : flow->is.back_us;

	link->carried += skb->len;
	if (is_from_sender(skb))
		flow->carried += skb->len;
	if (payload_bytes(skb))
		link->delays_us[link->delay_count++] = from_us - skb->tstamp;
	if (link == &data_link) {
		delay_us += run.forward_us;
		if (!is_handshake && roll(&run.reorder_dice) < run.reorder_odds)
			delay_us += run.reorder_us;
	}
	skb->tstamp = from_us + delay_us;
	rb_add_cached(&skb->rbnode, &on_wire, arrives_before);
}

static bool is_busy(struct link *link)
{
	return link->partial || link->queue->q.qlen;
}

/* RED learns that it is idle from the dequeue that finds it empty, as qdisc_run would make. */
static void poll_if_empty(struct link *link)
{
	if (link->is_red && !link->queue->q.qlen)
		link->queue->dequeue(link->queue);
}

static struct sk_buff *dequeue(struct link *link, u32 at_us)
{
	struct sk_buff *skb = link->queue->dequeue(link->queue);

	if (!skb)
		return NULL;
	poll_if_empty(link);
	skb->destructor = NULL;
	if (link == &data_link && at_us - skb->tstamp > run.step_us &&
	    (!run.step_floor || link->queue->q.qlen > run.step_floor))
		INET_ECN_set_ce(skb);
	link->bytes_left = skb->len + TUNNEL_BYTES;
	return skb;
}

static void serve(struct link *link, u32 until_us)
{
	for (; link->times_us[link->next] <= until_us; link->next++) {
		u32 at_us = link->times_us[link->next], room = OPPORTUNITY_BYTES;

		while (room && is_busy(link)) {
			u32 sent;

			link->partial = link->partial ?: dequeue(link, at_us);
			if (!link->partial)
				break;
			sent = min(room, link->bytes_left);
			room -= sent;
			link->bytes_left -= sent;
			if (!link->bytes_left) {
				propagate(link->partial, at_us);
				link->partial = NULL;
			}
		}
	}
}

static struct sk_buff *next_arrival(void)
{
	return rb_to_skb(rb_first_cached(&on_wire));
}

static void set_timer(void)
{
	u32 at_us = run.duration_us;

	if (next_arrival())
		at_us = min_t(u32, at_us, next_arrival()->tstamp);
	if (is_busy(&data_link))
		at_us = min(at_us, data_link.times_us[data_link.next]);
	if (is_busy(&ack_link))
		at_us = min(at_us, ack_link.times_us[ack_link.next]);
	for (int i = 0; i < run.flows; i++)
		if (!flows[i].started)
			at_us = min(at_us, flows[i].is.start_us);
	hrtimer_start(&timer, ktime_add_us(origin, at_us), HRTIMER_MODE_ABS_SOFT);
}

static bool is_policed(struct sk_buff *skb)
{
	struct tcf_result result;

	return policer && policer->ops->act(skb, policer, &result) == TC_ACT_SHOT;
}

static void enqueue(struct link *link, struct sk_buff *skb, u32 at_us)
{
	struct sk_buff *dropped = NULL;

	/* Opportunities that are due go first: a packet cannot use one at the instant it arrives. */
	serve(link, at_us);
	skb->tstamp = at_us;
	skb->destructor = log_drop;
	qdisc_skb_cb(skb)->pkt_len = skb->len;
	link->arrivals++;
	if (link == &data_link && (roll(&run.loss_dice) < run.loss_odds || is_policed(skb)))
		kfree_skb(skb);
	else
		link->queue->enqueue(skb, link->queue, &dropped);
	kfree_skb_list(dropped);
	poll_if_empty(link);
}

static netdev_tx_t transmit(struct sk_buff *original, struct net_device *dev)
{
	/* A packet that waited in a queue would otherwise be charged to its socket. */
	struct sk_buff *skb = alloc_skb(original->len, GFP_ATOMIC);
	u32 at_us = now_us();

	must(skb, "copy a packet");
	skb_copy_bits(original, 0, skb_put(skb, original->len), original->len);
	consume_skb(original);
	skb_reset_mac_header(skb);
	skb_reset_network_header(skb);
	skb_set_transport_header(skb, ip_hdrlen(skb));
	swap(ip_hdr(skb)->saddr, ip_hdr(skb)->daddr);
	skb->protocol = htons(ETH_P_IP);
	skb->ip_summed = CHECKSUM_UNNECESSARY;
	skb->dev = dev;
	skb->mark = ntohs(tcp_hdr(skb)->source) % 1000;
	/* Each flow gets a queue of its own in FQ-CoDel, which looks at the top ten bits. */
	skb_set_hash(skb, (skb->mark + 1) << 22, PKT_HASH_TYPE_L4);

	if (is_from_sender(skb)) {
		if (tcp_hdr(skb)->syn)
			flows[skb->mark].first_seq = ntohl(tcp_hdr(skb)->seq) + 1;
		log_packet("data", skb);
	}
	if (link_of(skb) == &data_link || ack_link.count)
		enqueue(link_of(skb), skb, at_us);
	else
		propagate(skb, at_us);
	if (!in_timer && !completion_done(&finished))
		set_timer();
	return NETDEV_TX_OK;
}

static struct sockaddr *address(u32 host, u16 port)
{
	static struct sockaddr_in in = { .sin_family = AF_INET };

	in.sin_addr.s_addr = htonl(host);
	in.sin_port = htons(port);
	return (struct sockaddr *)&in;
}

/* Keeps more unsent than any one ACK can release. */
static void write_more(struct flow *flow)
{
	struct sock *sk = flow->sender->sk;
	struct tcp_sock *tp = tcp_sk(sk);

	while (sk->sk_state == TCP_ESTABLISHED &&
	       tp->write_seq - tp->snd_nxt < (2 * min(tcp_snd_cwnd(tp), 8192U) + 256) * MSS) {
		struct msghdr message = { .msg_flags = MSG_DONTWAIT };
		struct kvec part = { payload, sizeof(payload) };

		if (flow->is.bytes)
			part.iov_len = min_t(u64, part.iov_len, flow->is.bytes - flow->written);
		if (!part.iov_len)
			return;
		must(kernel_sendmsg(flow->sender, &message, &part, 1, part.iov_len) == part.iov_len,
		     "send");
		flow->written += part.iov_len;
	}
}

static void read_all(struct flow *flow, u32 at_us)
{
	if (!flow->receiver && kernel_accept(flow->listener, &flow->receiver, O_NONBLOCK))
		return;
	must(!flow->is.window_bytes ||
	     tcp_sk(flow->receiver->sk)->window_clamp <= flow->is.window_bytes, "hold the window");
	while (!skb_queue_empty(&flow->receiver->sk->sk_receive_queue)) {
		struct msghdr message = {};
		struct kvec part = { payload, sizeof(payload) };
		int got = kernel_recvmsg(flow->receiver, &message, &part, 1, part.iov_len,
					 MSG_DONTWAIT | MSG_TRUNC);

		must(got > 0, "receive");
		flow->read += got;
		if (flow->read == flow->is.bytes)
			flow->done_us = at_us;
	}
}

static void start_flow(struct flow *flow)
{
	int index = flow - flows;

	flow->started = true;
	init_net.ipv4.sysctl_tcp_ecn = flow->is.ecn ? 1 : 2;
	must(kernel_connect(flow->sender, address(FIRST_PEER + index, RECEIVER_PORT + index),
			    sizeof(struct sockaddr_in), O_NONBLOCK) == -EINPROGRESS, "connect");
}

static enum hrtimer_restart on_timer(struct hrtimer *unused)
{
	u32 at_us = min(now_us(), run.duration_us);
	bool all_done = true;
	struct sk_buff *skb;

	in_timer = true;
	serve(&data_link, at_us);
	serve(&ack_link, at_us);
	while ((skb = next_arrival()) && skb->tstamp <= at_us) {
		rb_erase_cached(&skb->rbnode, &on_wire);
		skb->next = skb->prev = NULL;
		skb->dev = device;
		skb->tstamp = 0;
		current_flow = &flows[skb->mark];
		if (!is_from_sender(skb))
			log_packet("ack", skb);
		netif_receive_skb(skb);
		write_more(current_flow);
	}
	/* As a program would, a receiver reads once the packets of this instant are in. */
	for (struct flow *flow = flows; flow < flows + run.flows; flow++) {
		if (!flow->started && flow->is.start_us <= at_us)
			start_flow(flow);
		read_all(flow, at_us);
		all_done &= flow->done_us > 0;
	}
	in_timer = false;
	if (all_done || at_us == run.duration_us)
		complete(&finished);
	else
		set_timer();
	return HRTIMER_NORESTART;
}

static void set_up_device(struct net_device *dev)
{
	static const struct net_device_ops operations = { .ndo_start_xmit = transmit };

	dev->netdev_ops = &operations;
	dev->type = ARPHRD_NONE;
	dev->mtu = 1500;
	dev->flags = IFF_POINTOPOINT | IFF_NOARP;
	dev->priv_flags |= IFF_NO_QUEUE;
}

static void make_device(void)
{
	struct ifreq request = { .ifr_name = "oracle" };

	device = alloc_netdev(0, request.ifr_name, NET_NAME_PREDICTABLE, set_up_device);
	must(device && !register_netdev(device), "make the device");
	request.ifr_addr = *address(HERE, 0);
	must(!devinet_ioctl(&init_net, SIOCSIFADDR, &request), "set the address");
	request.ifr_flags = device->flags | IFF_UP;
	must(!devinet_ioctl(&init_net, SIOCSIFFLAGS, &request), "bring the device up");
}

/* A netlink attribute with others inside it, or NULL if it is empty. */
static struct nlattr *take_attributes(void)
{
	static union { struct nlattr head; char bytes[2048]; } nest;

	take(&nest.head, NLA_HDRLEN);
	must(nest.head.nla_len <= sizeof(nest), "hold the options");
	take(nla_data(&nest.head), nla_len(&nest.head));
	return nla_len(&nest.head) ? &nest.head : NULL;
}

static struct Qdisc *make_queue(const char *name, u32 limit, struct nlattr *options)
{
	struct Qdisc *queue;

	must(!qdisc_set_default(name), "find the queue");
	queue = qdisc_alloc(netdev_get_tx_queue(device, 0), default_qdisc_ops, NULL);
	must(!IS_ERR(queue), "make the queue");
	queue->parent = TC_H_ROOT;
	must(!queue->ops->init(queue, options, NULL), "set the queue up");
	queue->limit = limit;
	return queue;
}

static void take_queue(struct link *link)
{
	struct { char name[16]; u32 limit; } is;
	struct Qdisc *old;

	take(&is, sizeof(is));
	link->queue = make_queue(is.name, is.limit, take_attributes());
	link->is_red = !strcmp(is.name, "red");
	/* RED's own FIFO would count bytes. */
	if (link->is_red)
		link->queue->ops->cl_ops->graft(link->queue, 1, make_queue("pfifo", is.limit, NULL),
						&old, NULL);
}

static void take_policer(void)
{
	struct tc_action *actions[TCA_ACT_MAX_PRIO] = {};
	struct nlattr *list = take_attributes();
	int results[TCA_ACT_MAX_PRIO] = {};
	size_t bytes = 0;

	must(!list || tcf_action_init(&init_net, NULL, list, NULL, actions, results, &bytes, 0, 0,
				      NULL) == 1, "make the policer");
	policer = actions[0];
}

static void take_schedule(struct link *link)
{
	take(&link->count, sizeof(u32));
	link->times_us = vmalloc((link->count + 1) * sizeof(u32));
	link->delays_us = vmalloc((2 * link->count + 1024) * sizeof(u32));
	must(link->times_us && link->delays_us, "hold the link's schedule");
	take(link->times_us, link->count * sizeof(u32));
	link->times_us[link->count] = NEVER;
}

static struct socket *make_socket(struct flow *flow, u16 port)
{
	struct socket *socket;

	must(!sock_create_kern(&init_net, AF_INET, SOCK_STREAM, IPPROTO_TCP, &socket) &&
	     !tcp_setsockopt(socket->sk, SOL_TCP, TCP_CONGESTION, KERNEL_SOCKPTR(flow->is.controller),
			     strlen(flow->is.controller)) &&
	     !kernel_bind(socket, address(HERE, port + (flow - flows)), sizeof(struct sockaddr_in)),
	     "make a socket");
	return socket;
}

/* As `ip route add PEER dev oracle initcwnd N`. */
static void make_route(struct flow *flow)
{
	struct { struct nlattr head; u32 value; } metric = {
		{ sizeof(metric), RTAX_INITCWND }, flow->is.initial_window,
	};
	struct fib_config route = {
		.fc_dst = htonl(FIRST_PEER + (flow - flows)),
		.fc_dst_len = 32,
		.fc_oif = device->ifindex,
		.fc_scope = RT_SCOPE_LINK,
		.fc_type = RTN_UNICAST,
		.fc_table = RT_TABLE_MAIN,
		.fc_mx = &metric.head,
		.fc_mx_len = sizeof(metric),
		.fc_nlflags = NLM_F_CREATE,
		.fc_nlinfo.nl_net = &init_net,
	};

	must(!fib_table_insert(&init_net, fib_get_table(&init_net, RT_TABLE_MAIN), &route, NULL),
	     "make a route");
}

/* As SO_RCVBUF with ample memory, and TCP_WINDOW_CLAMP. */
static void fix_window(struct sock *sk, u32 bytes)
{
	sk->sk_userlocks |= SOCK_RCVBUF_LOCK;
	sk->sk_rcvbuf = 1 << 30;
	/* The kernel forgets the clamp if the first packet changes this, so it starts as it will be. */
	tcp_sk(sk)->scaling_ratio = 160;
	must(!tcp_set_window_clamp(sk, bytes), "clamp the window");
}

static void make_flow(struct flow *flow)
{
	take(&flow->is, sizeof(flow->is));
	make_route(flow);
	flow->listener = make_socket(flow, RECEIVER_PORT);
	if (flow->is.window_bytes)
		fix_window(flow->listener->sk, flow->is.window_bytes);
	must(!kernel_listen(flow->listener, 1), "listen");
	flow->sender = make_socket(flow, SENDER_PORT);
	flow->sender->sk->sk_userlocks |= SOCK_SNDBUF_LOCK;
	flow->sender->sk->sk_sndbuf = 1 << 30;
}

/* The least delay that 95% of the packets do not exceed, found a bit at a time. */
static u32 p95_delay_us(struct link *link)
{
	u32 found = 0;

	for (u32 bit = 1U << 31; bit; bit >>= 1) {
		u64 below = 0;

		for (u32 i = 0; i < link->delay_count; i++)
			below += link->delays_us[i] < (found | bit);
		if (100 * below < 95ULL * link->delay_count)
			found |= bit;
	}
	return found;
}

static void report_link(const char *kind, struct link *link)
{
	u64 sum_us = 0;

	for (u32 i = 0; i < link->delay_count; i++)
		sum_us += link->delays_us[i];
	say("@%s %u %llu %u %llu %u %u %u\n", kind, link->count, link->carried, link->delay_count,
	    sum_us, p95_delay_us(link), link->arrivals, link->drops);
}

static void report(void)
{
	for (int i = 0; i < run.flows; i++)
		say("@flow %llu %u\n", flows[i].carried, flows[i].done_us);
	report_link("uplink", &ack_link);
	report_link("end", &data_link);
	flush_output();
}

static int __init oracle(void)
{
	ktime_t early;

	/* What a machine with ample memory has by default. */
	init_net.ipv4.sysctl_tcp_rmem[2] = 6 << 20;
	for (int i = 0; i < 3; i++)
		sysctl_tcp_mem[i] = 1 << 20;

	take(&run, sizeof(run));
	take_schedule(&data_link);
	take_schedule(&ack_link);
	flows = kcalloc(run.flows, sizeof(*flows), GFP_KERNEL);
	must(flows, "hold the results");
	make_device();
	for (int i = 0; i < run.flows; i++)
		make_flow(&flows[i]);

	/* Time 0 is on a tick. PIE sleeps for its first half second, which is over by then. */
	origin = ktime_set(ktime_get_seconds() + 2, 0);
	early = ktime_sub_us(origin, 503500);
	set_current_state(TASK_UNINTERRUPTIBLE);
	schedule_hrtimeout(&early, HRTIMER_MODE_ABS);
	take_queue(&data_link);
	take_queue(&ack_link);
	take_policer();

	hrtimer_init(&timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_SOFT);
	timer.function = on_timer;
	set_timer();
	wait_for_completion(&finished);
	report();
	machine_power_off();
	return 0;
}
late_initcall_sync(oracle);
