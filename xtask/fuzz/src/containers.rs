//! Bazaar weaves, ASL logs, RWV1 containers and the store's segments.

use std::fs;
use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use rwv1::{Codec, Encoder, Index};
use weave_engine::History;
use weave_store::{Kind, Store};

use crate::columnar::exercise;
use crate::files;

pub(crate) fn bzr(input: &[u8]) -> Option<()> {
    let mut weave = bzr_weave::Weave::parse(input.to_vec()).ok()?;
    let names: Vec<_> =
        weave.versions().rev().take(2).map(|version| version.name().to_vec()).collect();
    let names: Vec<_> = names.iter().map(Vec::as_slice).collect();
    assert_eq!(weave.check().is_ok(), weave.versions().all(|version| version.text().is_ok()));
    for version in weave.versions() {
        assert_eq!(version.annotate().is_ok(), version.text().is_ok());
    }
    if let [a, b] = names[..] {
        weave.plan_merge(a, b).map(|plan| plan.resolve().to_text()).ok();
    }
    // The input is new text too, which takes the token-level fold past the SHA-1 checks.
    if weave.add(b"fuzzed", &names, input).is_ok() {
        let again = bzr_weave::Weave::parse(weave.to_bytes()).unwrap();
        assert_eq!(again.version(b"fuzzed").unwrap().text().unwrap(), input);
    }
    if let Ok(history) = weave.to_history(b"a.c") {
        exercise(history);
    }
    Some(())
}

pub(crate) fn asl(input: &[u8]) -> Option<()> {
    let whole = asl_log::Reader::new(input).and_then(|mut reader| reader.replay());
    let streamed = asl_log::StreamReader::new(input).and_then(|mut reader| reader.replay());
    assert_eq!(whole.as_ref().ok(), streamed.as_ref().ok());
    whole.ok()?;
    let records: Vec<_> = asl_log::Reader::new(input).ok()?.flatten().collect();
    let copy = asl_log::Options::new().encode(records.iter().copied().map(asl_log::Entry::from));
    assert!(
        copy.is_err()
            || copy.is_ok_and(
                |copy| asl_log::Reader::new(&copy).unwrap().flatten().count() == records.len()
            )
    );
    let mut writer = asl_log::Options::new().over(input.to_vec()).ok()?;
    if writer
        .append(asl_log::Entry::new(
            u64::MAX,
            asl_log::Body::Custom { kind: 0x1000, data: b"more" },
        ))
        .is_ok()
    {
        let longer = writer.finish().unwrap();
        assert_eq!(
            asl_log::Reader::new(&longer).unwrap().map(Result::unwrap).count(),
            records.len() + 1
        );
    }
    Some(())
}

pub(crate) fn rwv1(input: &[u8]) -> Option<()> {
    let (mut streamed, index) = (Vec::new(), Index::parse(input));
    let part = index.ok().and_then(|index| index.decode_range(input, 1..9).ok());
    let is_streamed = rwv1::decode_stream(input, &mut streamed).is_ok();
    let content = rwv1::decode(input).ok();
    assert_eq!(content.as_ref(), is_streamed.then_some(&streamed));
    let mut cautious = Vec::new();
    let is_sound = rwv1::decode_stream_cautiously(input, &mut cautious).is_ok();
    assert_eq!(content.as_ref(), is_sound.then_some(&cautious));
    let content = content?;
    assert!(content.len() < 9 || part.as_deref() == content.get(1..9));
    Some(())
}

/// The input is a block's length, a dictionary's length, the dictionary and the token stream. The
/// stream is wrapped in zlib here, where no mutation could get past the checksum.
pub(crate) fn mo(input: &[u8]) -> Option<()> {
    let round_trip = Encoder::new().codecs([Codec::Mo]).encode(input).unwrap();
    assert_eq!(rwv1::decode(&round_trip).unwrap(), input);

    let (&[raw_len, dictionary_len], rest) = input.split_first_chunk()?;
    let (dictionary, tokens) = rest.split_at_checked(dictionary_len.into())?;
    let mut zlib = ZlibEncoder::new(Vec::new(), Compression::none());
    zlib.write_all(tokens).ok()?;
    let (zlib, len) = (zlib.finish().ok()?, |len: usize| (len as u32).to_be_bytes());
    let payload = [dictionary, &len(zlib.len()), &zlib].concat();
    let header = [
        &b"RWV1\x01\x00"[..],
        &len(1024),
        &len(1),
        &[1],
        &len(raw_len.into()),
        &len(payload.len()),
    ];
    assert_eq!(
        rwv1::decode(&[header.concat(), payload].concat()).ok()?.len(),
        usize::from(raw_len)
    );
    Some(())
}

pub(crate) fn mo_seeds() -> Vec<Vec<u8>> {
    vec![b"\x05\x07\x00\x01\x09\x00\x02ab\x09\x00c\x09".into()]
}

/// The input is a segment's content. It is read as a packed history, and, where it has a segment's
/// trailer, as a repair reads a segment that no log vouches for.
pub(crate) fn segment(input: &[u8]) -> Option<()> {
    if !input.ends_with(b"WEAVSEG1") {
        return History::unpack([input.to_vec()]).ok().map(exercise);
    }
    let dir = tempfile::tempdir().ok()?;
    let container =
        Encoder::new().codecs([Codec::Zlib]).level(Codec::Zlib, 0).encode(input).ok()?;
    let store = Store::init(dir.path()).ok()?;
    fs::create_dir_all(dir.path().join("original")).ok()?;
    fs::write(dir.path().join("original/00000001.rwv1"), container).ok()?;
    for entry in store.repair().ok()?.recovered() {
        exercise(store.load(Kind::Original, entry.path()).ok()??.1);
    }
    Some(())
}

pub(crate) fn segment_seeds() -> Vec<Vec<u8>> {
    let segments =
        files("store/v1/original").into_iter().filter_map(|file| rwv1::decode(&file).ok());
    let whole = History::unpack(files("packed"))
        .or_else(|_| History::unpack(files("packed").into_iter().rev()));
    segments.chain(whole.map(|history| history.pack(0))).collect()
}

/// The input is the file of a memo. It reads as one exactly if it is what a store would write.
pub(crate) fn memo(input: &[u8]) -> Option<()> {
    let dir = tempfile::tempdir().ok()?;
    let store = Store::open(dir.path()).ok()?;
    store.put_memo(b"f", "name", b"").ok()?;
    let shelf = fs::read_dir(dir.path().join("derived")).ok()?.next()?.ok()?.path();
    let mut files = fs::read_dir(shelf).ok()?.flatten().map(|entry| entry.path());
    let file = files.find(|file| file.extension() == Some("memo".as_ref()))?;
    fs::write(&file, input).ok()?;
    let (content, report) = (store.memo(b"f", "name").unwrap(), store.verify().unwrap());
    store.put_memo(b"f", "name", &content?).ok()?;
    assert!(report.problems().is_empty() && fs::read(file).ok()? == input);
    Some(())
}

pub(crate) fn memo_seeds() -> Vec<Vec<u8>> {
    files("store/v1-memo/derived/d4")
}
