#include "compare.h"

#include <limits>

namespace compare
{
namespace
{

double
Mean(double sum, double count)
{
    return count > 0 ? sum / count : std::numeric_limits<double>::quiet_NaN();
}

} // namespace

Totals&
Totals::operator+=(const Totals& other)
{
    offered += other.offered;
    delivered += other.delivered;
    outOfOrder += other.outOfOrder;
    delaySeconds += other.delaySeconds;
    windowBytes += other.windowBytes;
    windowSeconds += other.windowSeconds;
    frames += other.frames;
    dataFrames += other.dataFrames;
    airtimeSeconds += other.airtimeSeconds;
    voiceOffered += other.voiceOffered;
    voiceDelivered += other.voiceDelivered;
    voiceFrames += other.voiceFrames;
    voiceDelaySeconds += other.voiceDelaySeconds;
    cpuSeconds += other.cpuSeconds;
    path += (path.empty() || other.path.empty() ? "" : " ") + other.path;
    return *this;
}

double
Totals::Delivery() const
{
    return Mean(delivered, offered);
}

double
Totals::DelayMs() const
{
    return Mean(delaySeconds * 1000, delivered);
}

double
Totals::AirtimeMsPerPacket() const
{
    return Mean(airtimeSeconds * 1000, delivered);
}

double
Totals::GoodputMbps() const
{
    return Mean(windowBytes * 8e-6, windowSeconds);
}

double
Totals::DataFramesPerPacket() const
{
    return Mean(dataFrames, delivered);
}

double
Totals::OutOfOrderShare() const
{
    return Mean(outOfOrder, delivered);
}

double
Totals::VoiceDelivery() const
{
    return Mean(voiceDelivered, voiceOffered);
}

double
Totals::VoiceDelayMs() const
{
    return Mean(voiceDelaySeconds * 1000, voiceDelivered);
}

} // namespace compare
