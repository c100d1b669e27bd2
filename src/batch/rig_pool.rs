//! Gathering the evidence for each rig from all of a run's clips, in bounded memory.
//!
//! A pool keeps the poses whose hashes are least. That is an even sample of its clips which does not
//! depend on the order in which they are read, so every shard and any number of threads agree.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rotfeat_core::anatomy::PoseSample;
use rotfeat_core::base::parallel::map_in_order;
use rotfeat_core::base::words::name_of;
use rotfeat_core::base::{Code, Result, Warning, hash, round_to};
use rotfeat_core::clip::{Axis, RestSource, Skeleton, StatedPose};
use rotfeat_core::rig::{RestPose, Rig, RigHints, Sample, Stated};
use rotfeat_frames::{stored, stored_rig, whole_skeleton_id};

use super::pipeline::Pipeline;

/// Poses that a rig is decided from.
const POSES: usize = 96;

/// A hash of the names, parents and what is stated; one of the bones coarsely; and the hinges.
pub(super) type PoolKey = (u64, u64, Vec<(usize, Axis)>);

/// One of a run's rigs.
#[derive(Debug)]
pub(crate) struct RunRig {
    pub rig: Arc<Rig>,
    pub skeleton: String,
    /// Of the root and the joints.
    pub rest_pose: RestPose,
    pub stored: stored::Rig,
    /// Of all in it that can change a frames file.
    pub fingerprint: String,
    /// The entry of `--rig` that it was decided with.
    pub(super) entry: Option<usize>,
}

impl RunRig {
    /// A saved rig has what its T-pose was first built from. This has where the run took it from.
    pub(crate) fn shown(&self) -> stored::Rig {
        stored::Rig { rest_source: Some(name_of(&self.rig.rest_source)), ..self.stored.clone() }
    }
}

struct Pool {
    /// The first clip by id, whose bones stand for them all.
    first: String,
    bones: Skeleton,
    stated: Stated,
    /// By hash.
    samples: Vec<(u64, Sample)>,
}

impl Pool {
    fn wants(&self, hash: u64) -> Option<usize> {
        self.samples
            .binary_search_by_key(&hash, |(known, _)| *known)
            .err()
            .filter(|&place| place < POSES)
    }

    fn offer(&mut self, hash: u64, sample: impl FnOnce() -> Sample) {
        if let Some(place) = self.wants(hash) {
            self.samples.insert(place, (hash, sample()));
            self.samples.truncate(POSES);
        }
    }
}

/// The rig of the first clip met with some rest pose, and that rest pose for its whole file.
type Provisional = (RestPose, Arc<RunRig>);

pub(super) struct Pools<'a> {
    pipeline: &'a Pipeline,
    pools: Mutex<HashMap<PoolKey, Pool>>,
    /// By the tree and all that is stated of it.
    provisional: Mutex<HashMap<u64, Vec<Provisional>>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Equal for poses that have the same orientations and mesh. Bones' lengths play no part.
fn hash_with_poses(joints: u64, poses: &[StatedPose]) -> u64 {
    const DECIMALS: i32 = 4;
    let turned = poses.iter().filter(|pose| pose.source != RestSource::ZeroPose).map(|pose| {
        let numbers = pose.world.iter().flat_map(|node| node.rot.to_array());
        (pose.source, Vec::from_iter(numbers.map(|number| round_to(number, DECIMALS))), pose.mesh)
    });
    hash::number_of(&(joints, Vec::from_iter(turned)))
}

impl<'a> Pools<'a> {
    pub(super) fn new(pipeline: &'a Pipeline) -> Self {
        Self { pipeline, pools: Mutex::default(), provisional: Mutex::default() }
    }

    /// What a clip's file states, with the poses that `--rest` and the target lend it.
    fn stated(&self, sampled: &PoseSample) -> Stated {
        let mut stated = sampled.stated.clone();
        let target = self.pipeline.editing.target.as_ref().filter(|_| !sampled.has_skin);
        let lenders = [
            (self.pipeline.rest.as_deref(), RestSource::RestFile),
            (target.and_then(|target| target.rest.as_ref()), RestSource::Target),
        ];
        for (lender, source) in lenders {
            stated
                .rest_poses
                .extend(lender.iter().flat_map(|poses| poses.to(&sampled.bones, source)));
        }
        stated
    }

    /// Several entries of `--rig` fit rigs that differ only in their rest poses, or in how their bones
    /// are rolled. The right one has the T-pose that the file states, or else the one from which the
    /// limbs bend forwards.
    fn find(&self, bones: &Skeleton, stated: &Stated, samples: &[Sample]) -> Result<RunRig> {
        let entries =
            self.pipeline.rig_file.as_ref().map(|file| file.entries_for(bones)).transpose()?;
        let mut entries = entries.into_iter().flatten();
        let first = self.find_with(entries.next(), bones, stated, samples)?;
        let mut rigs = vec![first];
        rigs.extend(entries.flat_map(|entry| self.find_with(Some(entry), bones, stated, samples)));
        let own = (rigs.len() > 1).then(|| self.find_with(None, bones, stated, samples).ok());
        let own = own.flatten().filter(|own| own.rig.rest.is_some());
        let suits = |found: &RunRig| match &own {
            Some(own) => own.stored.t_pose == found.stored.t_pose,
            None => found
                .rig
                .bends_forwards(&bones.below(found.rig.root.value), &found.rest_pose.hinges),
        };
        Ok(rigs.swap_remove(rigs.iter().position(suits).unwrap_or(0)))
    }

    fn find_with(
        &self,
        entry: Option<(usize, RigHints)>,
        bones: &Skeleton,
        stated: &Stated,
        samples: &[Sample],
    ) -> Result<RunRig> {
        let (file, (entry, hints)) = (self.pipeline.rig_file.as_ref(), entry.unzip());
        let hints = self.pipeline.options.over(hints.unwrap_or_default().or_stated(stated));
        // What still fails without the entry is the clip's fault.
        let rig = Rig::find(bones, samples, &hints).map_err(|error| match file.zip(entry) {
            Some((file, entry))
                if Rig::find(
                    bones,
                    samples,
                    &RigHints { root: hints.root.clone(), ..RigHints::default() },
                )
                .is_ok() =>
            {
                file.fault(entry, &error)
            }
            _ => error,
        })?;
        let body = bones.below(rig.root.value);
        let stored = stored_rig(&rig, &body);
        let decisions =
            stored::Rig { rest_pose: Default::default(), rest_source: None, ..stored.clone() };
        let reflections = Vec::from_iter(rig.reflections.iter().map(|turn| turn.to_array()));
        let chains = rig.landmarks.as_ref().map(|landmarks| &landmarks.height_chains);
        let hinges = rig.hinges(bones, || samples.to_vec());
        Ok(RunRig {
            fingerprint: hash::hex_digest_of(&(decisions, reflections, chains, rig.ankle_by_mesh)),
            skeleton: whole_skeleton_id(&body),
            rest_pose: RestPose {
                hinges: hinges
                    .into_iter()
                    .map(|(node, axis)| (node - rig.root.value, axis))
                    .collect(),
                ..RestPose::of(&body)
            },
            stored,
            rig: Arc::new(rig),
            entry,
        })
    }

    /// A clip's pool, and a rig that will very likely judge it as the final one does.
    pub(super) fn provisional(&self, sampled: &PoseSample) -> Result<(PoolKey, Arc<RunRig>)> {
        let nodes = sampled.bones.nodes().iter().map(|node| (&node.name, node.parent));
        let stated = self.stated(sampled);
        let joints = hash::number_of(&(Vec::from_iter(nodes), &stated.roles));
        let tree = hash_with_poses(joints, &stated.rest_poses);
        let rest_pose = RestPose::of(&sampled.bones);
        let known = lock(&self.provisional).get(&tree).and_then(|known| {
            known
                .iter()
                .find(|(other, _)| other.difference(&rest_pose).is_none())
                .map(|(_, rig)| rig.clone())
        });
        let rig = match known {
            Some(rig) => rig,
            None => {
                let rig = Arc::new(self.find(&sampled.bones, &stated, &sampled.samples())?);
                lock(&self.provisional)
                    .entry(tree)
                    .or_default()
                    .push((rest_pose.clone(), rig.clone()));
                rig
            }
        };
        let hinges = rig.rig.hinges(&sampled.bones, || sampled.samples());
        // A pose that does not stand says nothing, so clips that differ only in that share a rig.
        let standing = if rig.rig.rest.is_some() { tree } else { joints };
        Ok(((standing, rest_pose.key(), hinges), rig))
    }

    /// `content` tells this clip's poses from any other's.
    pub(super) fn add(&self, key: PoolKey, id: &str, content: (&str, usize), sampled: &PoseSample) {
        let mut pools = lock(&self.pools);
        let new = || Pool {
            first: id.into(),
            bones: sampled.bones.clone(),
            stated: self.stated(sampled),
            samples: Vec::new(),
        };
        let pool = pools.entry(key).or_insert_with(new);
        if id < pool.first.as_str() {
            *pool = Pool { samples: std::mem::take(&mut pool.samples), ..new() };
        }
        for index in 0..sampled.len() {
            pool.offer(hash::of_pose(content, index), || sampled.sample(index));
        }
    }

    /// Joins the pools that have one rest pose, and decides their rigs.
    pub(super) fn decide(&self) -> Result<RunRigs> {
        let mut pools = Vec::from_iter(lock(&self.pools).drain());
        pools.sort_by(|a, b| a.1.first.cmp(&b.1.first));
        let (mut joined, mut places) = (Vec::<(u64, RestPose, Pool)>::new(), HashMap::new());
        for (key, pool) in pools {
            let (tree, rest_pose) =
                (key.0, RestPose { hinges: key.2.clone(), ..RestPose::of(&pool.bones) });
            let alike = joined.iter().position(|(other_tree, other, _)| {
                *other_tree == tree && other.difference(&rest_pose).is_none()
            });
            places.insert(key, alike.unwrap_or(joined.len()));
            match alike {
                Some(place) => {
                    joined[place].1.hinges.extend(rest_pose.hinges);
                    pool.samples
                        .into_iter()
                        .for_each(|(hash, sample)| joined[place].2.offer(hash, || sample));
                }
                None => joined.push((tree, rest_pose, pool)),
            }
        }
        let rigs = map_in_order(joined.len(), |place| {
            let Pool { bones, stated, samples, .. } = &joined[place].2;
            self.find(
                bones,
                stated,
                &Vec::from_iter(samples.iter().map(|(_, sample)| sample.clone())),
            )
            .map(Arc::new)
        });
        let rigs = rigs.into_iter().collect::<Result<Vec<_>>>()?;
        let skeletons: Vec<&Skeleton> = joined.iter().map(|(.., pool)| &pool.bones).collect();
        Ok(RunRigs { warning: self.check_file(&rigs, &skeletons)?, rigs, places })
    }

    /// A rig file that applies to nothing would be ignored without a word.
    fn check_file(&self, rigs: &[Arc<RunRig>], skeletons: &[&Skeleton]) -> Result<Option<Warning>> {
        let Some(file) = self.pipeline.rig_file.as_ref().filter(|_| !rigs.is_empty()) else {
            return Ok(None);
        };
        let of_target = self.pipeline.editing.target.as_ref().and_then(|target| target.rig_entry);
        let mut unused = (0..file.len()).filter(|&entry| {
            rigs.iter().all(|rig| rig.entry != Some(entry)) && of_target != Some(entry)
        });
        unused.try_for_each(|entry| file.check_unused(entry, skeletons))?;
        let message = format!(
            "no rig in {} matches the skeleton and rest pose of any of these clips, so their rigs \
             were detected automatically",
            file.path.display()
        );
        Ok(rigs
            .iter()
            .all(|rig| rig.entry.or(of_target).is_none())
            .then(|| Warning::new(Code::RigUnused, message)))
    }
}

pub(super) struct RunRigs {
    /// In the order of their first clips.
    pub rigs: Vec<Arc<RunRig>>,
    /// Each pool's place among those.
    pub places: HashMap<PoolKey, usize>,
    pub warning: Option<Warning>,
}
