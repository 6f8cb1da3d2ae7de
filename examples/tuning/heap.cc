// Replaces operator new in a program that links this. ns-3 makes and frees many small objects for
// each frame at each receiver, which keeps malloc busy and scatters what lasts.

#include <sys/mman.h>

#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <new>

// The sanitizer must see every object.
#ifndef __SANITIZE_ADDRESS__

namespace
{

constexpr size_t GRAIN = __STDCPP_DEFAULT_NEW_ALIGNMENT__;
constexpr size_t MOST_GRAINS = 64;
/// A slab holds blocks of one size. When they have run out, malloc serves.
constexpr size_t SLAB_BYTES = 16 << 10;
constexpr size_t ARENA_BYTES = 512 << 20;

struct FreeBlock
{
    FreeBlock* next;
};

std::atomic<char*> g_arena;
uint8_t g_grainsOfSlab[ARENA_BYTES / SLAB_BYTES];
thread_local FreeBlock* g_freeBlocks[MOST_GRAINS + 1];

char*
MapArena()
{
    const int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
    void* arena = mmap(nullptr, ARENA_BYTES, PROT_READ | PROT_WRITE, flags, -1, 0);
    if (arena == MAP_FAILED)
    {
        return nullptr;
    }
#ifdef MADV_HUGEPAGE
    // A frame visits the objects of many nodes, which on small pages overflow the TLB.
    madvise(arena, ARENA_BYTES, MADV_HUGEPAGE);
#endif
    return g_arena = static_cast<char*>(arena);
}

void
Shelve(void* block, size_t grains)
{
    g_freeBlocks[grains] = new (block) FreeBlock{g_freeBlocks[grains]};
}

bool
AddSlab(size_t grains)
{
    static char* const arena = MapArena();
    static std::atomic<size_t> slabs;
    const size_t slab = slabs++;
    if (!arena || slab >= ARENA_BYTES / SLAB_BYTES)
    {
        return false;
    }
    g_grainsOfSlab[slab] = grains;
    for (size_t block = SLAB_BYTES / (grains * GRAIN); block-- > 0;)
    {
        Shelve(arena + slab * SLAB_BYTES + block * grains * GRAIN, grains);
    }
    return true;
}

} // namespace

// Inlined, these two would look to the compiler like a mismatch of new and free.
[[gnu::noinline]] void*
operator new(size_t bytes)
{
    const size_t grains = bytes == 0 ? 1 : (bytes - 1) / GRAIN + 1;
    if (grains <= MOST_GRAINS && (g_freeBlocks[grains] || AddSlab(grains)))
    {
        FreeBlock* block = g_freeBlocks[grains];
        g_freeBlocks[grains] = block->next;
        return block;
    }
    if (void* block = std::malloc(bytes == 0 ? 1 : bytes))
    {
        return block;
    }
    throw std::bad_alloc();
}

[[gnu::noinline]] void
operator delete(void* block) noexcept
{
    const auto arena = reinterpret_cast<uintptr_t>(g_arena.load(std::memory_order_relaxed));
    const uintptr_t offset = reinterpret_cast<uintptr_t>(block) - arena;
    if (arena != 0 && offset < ARENA_BYTES)
    {
        Shelve(block, g_grainsOfSlab[offset / SLAB_BYTES]);
    }
    else
    {
        std::free(block);
    }
}

void
operator delete(void* block, size_t) noexcept
{
    operator delete(block);
}

#endif
