//! Splits messages that exceed the broker's size limit, and joins them again.
//!
//! Each part starts with the message's number, the part's index and the count of parts, as
//! little-endian 32-bit numbers. A message with a lost part is dropped, and its sender retries.

use async_nats::{Client, Subject};

const HEADER: usize = 12;
/// Half a broker's default limit, so that one large message does not hold up the small ones.
const LARGEST_PART: usize = 512 << 10;

pub(super) async fn publish(
    client: &Client,
    subject: Subject,
    reply: Option<Subject>,
    number: u32,
    message: &[u8],
) -> Option<()> {
    let size = client.server_info().max_payload.clamp(2 * HEADER, LARGEST_PART) - HEADER;
    let count = message.len().div_ceil(size) as u32;
    for (index, part) in (0_u32..).zip(message.chunks(size)) {
        let payload = [&number.to_le_bytes()[..], &index.to_le_bytes(), &count.to_le_bytes(), part].concat().into();
        match &reply {
            Some(reply) => client.publish_with_reply(subject.clone(), reply.clone(), payload).await.ok()?,
            None => client.publish(subject.clone(), payload).await.ok()?,
        }
    }
    Some(())
}

/// The message that one sender is in the middle of.
#[derive(Default)]
pub(super) struct Joiner {
    number: u32,
    next: u32,
    bytes: Vec<u8>,
}

impl Joiner {
    /// Takes a part, and gives the message with its number once it is whole.
    pub fn add(&mut self, payload: &[u8]) -> Option<(u32, Vec<u8>)> {
        let (header, part) = payload.split_first_chunk::<HEADER>()?;
        let [number, index, count] = [0, 1, 2].map(|field| u32::from_le_bytes(header.as_chunks().0[field]));
        if index == 0 {
            *self = Self { number, ..Self::default() };
        } else if (number, index) != (self.number, self.next) {
            return None;
        }
        self.bytes.extend_from_slice(part);
        self.next += 1;
        (self.next == count).then(|| (number, std::mem::take(self).bytes))
    }
}
