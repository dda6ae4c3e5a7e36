//! Why a bid traded as it did.
