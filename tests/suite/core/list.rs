use labfmt::List;
use labfmt::xmx::{Block, Builder, Channel, File, Take};

/// Blocks 1 to 4, read from bytes and not yet decoded.
fn stored() -> List<Block> {
    let builder = Builder::new().channel(Channel::new("g1.m1.c1".parse().unwrap(), 1.0));
    let file = builder.event(Take::new().buffers(4).samples(0, &[0.0; 7])).build().unwrap();
    File::parse(file.to_bytes().unwrap()).unwrap().events.remove(0).blocks
}

fn sequence(list: &List<Block>) -> Vec<i32> {
    list.iter().map(|block| block.sequence).collect()
}

#[test]
fn stored_changed_and_added_elements_are_one_sequence() {
    let mut list = stored();
    list.get_mut(1).unwrap().sequence = 20;
    list.push(Block::default());
    list.get_mut(4).unwrap().sequence = 50;
    assert_eq!((list.len(), sequence(&list)), (5, vec![1, 20, 3, 4, 50]));
    assert!(list.get(5).is_none() && list.get_mut(5).is_none());
}

#[test]
fn truncating_forgets_the_changes_beyond_the_cut() {
    let mut list = stored();
    list.get_mut(2).unwrap().sequence = 30;
    list.push(Block::default());
    list.truncate(4);
    assert_eq!(sequence(&list), [1, 2, 30, 4]);
    list.truncate(2);
    list.push(Block::default());
    assert_eq!((sequence(&list), list.is_empty()), (vec![1, 2, 0], false));
    list.truncate(0);
    assert!(list.is_empty());
}

#[test]
fn lists_are_equal_by_their_elements_however_they_are_held() {
    let mut changed = stored();
    let mut shorter = stored();
    assert_eq!(stored().iter().map(|block| block.into_owned()).collect::<List<_>>(), stored());
    changed.get_mut(3).unwrap().sequence = 9;
    shorter.truncate(3);
    assert!(changed != stored() && shorter != stored());
    changed.truncate(3);
    assert_eq!(changed, shorter);
}
