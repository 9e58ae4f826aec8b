//! Overlaps the measuring of a file with its reading and writing.

use std::sync::mpsc::channel;

use anyhow::Result;

/// Enough that the measuring never waits. Waking a thread costs much of a block's time.
const PARCELS: usize = 6;

/// Passes parcels round between two threads, in order. On a new thread, `fill` loads each one until
/// it returns false, and `empty` unloads it after `work` has had it on this thread.
pub fn run<Parcel: Default + Send>(
    mut fill: impl FnMut(&mut Parcel) -> Result<bool> + Send,
    mut work: impl FnMut(&mut Parcel),
    mut empty: impl FnMut(&mut Parcel) -> Result<()> + Send,
) -> Result<()> {
    let ((to_work, filled), (to_empty, worked)) = (channel(), channel());
    std::thread::scope(|scope| {
        let transfer = scope.spawn(move || {
            let mut to_work = Some(to_work);
            let fresh = std::iter::repeat_with(|| (Parcel::default(), false)).take(PARCELS);
            for (mut parcel, is_worked) in fresh.chain(worked.iter().map(|it| (it, true))) {
                if is_worked {
                    empty(&mut parcel)?;
                }
                match &to_work {
                    Some(sender) if fill(&mut parcel)? => _ = sender.send(parcel),
                    _ => to_work = None,
                }
            }
            Ok(())
        });
        for mut parcel in filled {
            work(&mut parcel);
            // It is refused only after an error, which the other thread returns.
            _ = to_empty.send(parcel);
        }
        drop(to_empty);
        transfer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

#[cfg(test)]
mod tests {
    use anyhow::ensure;

    fn doubled(count: u32, bad_input: u32, bad_output: u32) -> anyhow::Result<Vec<u32>> {
        let (mut next, mut all) = (0, Vec::new());
        let fill = |parcel: &mut u32| {
            next += 1;
            *parcel = next;
            ensure!(next != bad_input, "unreadable");
            Ok(next <= count)
        };
        let empty = |parcel: &mut u32| {
            ensure!(*parcel != bad_output, "unwritable");
            all.push(*parcel);
            Ok(())
        };
        super::run(fill, |parcel| *parcel *= 2, empty).map(|()| all)
    }

    #[test]
    fn every_parcel_arrives_in_order_and_an_error_ends_the_run() {
        for count in [0, 1, 6, 7, 100] {
            assert!(doubled(count, 0, 0).unwrap().into_iter().eq((1..=count).map(|it| 2 * it)));
        }
        assert_eq!(doubled(100, 50, 0).unwrap_err().to_string(), "unreadable");
        assert_eq!(doubled(100, 0, 198).unwrap_err().to_string(), "unwritable");
    }
}
