export default {
  id: "fixed",
  params: { packets: { default: 10, min: 1 } },
  controller: ({ packets }) => ({ cwndPackets: packets, onAck() {} }),
};
