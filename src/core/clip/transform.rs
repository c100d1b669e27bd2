use glam::{DQuat, DVec3};

/// A rotation, and then a translation.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Transform {
    pub rot: DQuat,
    pub pos: DVec3,
}

impl Transform {
    pub fn point(self, local: DVec3) -> DVec3 {
        self.pos + self.rot * local
    }

    pub fn inverse(self) -> Self {
        let rot = self.rot.conjugate();
        Self { rot, pos: rot * -self.pos }
    }
}

impl std::ops::Mul for Transform {
    type Output = Self;

    fn mul(self, child: Self) -> Self {
        Self { rot: self.rot * child.rot, pos: self.point(child.pos) }
    }
}
